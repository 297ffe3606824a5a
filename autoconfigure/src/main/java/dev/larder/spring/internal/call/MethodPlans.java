package dev.larder.spring.internal.call;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;

/** One interceptor's plans, each made at its method's first call. */
final class MethodPlans {
  private static final MethodPlan[] NONE = {};

  private final Planner planner;

  /**
   * A key of method and class would be allocated at each call, and few methods have two classes.
   */
  private final ConcurrentHashMap<Method, MethodPlan[]> byMethod = new ConcurrentHashMap<>();

  MethodPlans(Planner planner) {
    this.planner = planner;
  }

  MethodPlan of(Method method, Object target) {
    MethodPlan[] known = byMethod.getOrDefault(method, NONE);
    // Asking whether the target is itself a proxy takes two slow type checks, and mostly it is not.
    MethodPlan plan = find(known, target.getClass());
    if (plan != null && plan.hasPlainTarget()) {
      return plan;
    }
    Class<?> targetClass = AopProxyUtils.ultimateTargetClass(target);
    plan = find(known, targetClass);
    return plan != null ? plan : add(method, targetClass);
  }

  /** Returns the plan that a first call would make now, without keeping it. */
  MethodPlan preview(Method method, Class<?> targetClass) {
    return planner.plan(method, targetClass);
  }

  /** Gives the plan a shortcut to the caches that have its names now, if that can be had. */
  void renew(MethodPlan plan) {
    Shortcut fresh = preview(plan.method(), plan.targetClass()).shortcut();
    if (fresh != null) {
      plan.take(fresh);
    }
  }

  List<MethodPlan> all() {
    return byMethod.values().stream().flatMap(Arrays::stream).toList();
  }

  private MethodPlan add(Method method, Class<?> targetClass) {
    // Planning can make beans and caches, so it must not run under the map's lock.
    MethodPlan made = planner.plan(method, targetClass);
    MethodPlan[] merged =
        byMethod.merge(
            method,
            new MethodPlan[] {made},
            (known, unused) -> find(known, targetClass) == null ? append(known, made) : known);
    return requireNonNull(find(merged, targetClass));
  }

  private static @Nullable MethodPlan find(MethodPlan[] plans, Class<?> targetClass) {
    for (MethodPlan plan : plans) {
      if (plan.targetClass() == targetClass) {
        return plan;
      }
    }
    return null;
  }

  private static MethodPlan[] append(MethodPlan[] plans, MethodPlan plan) {
    MethodPlan[] longer = Arrays.copyOf(plans, plans.length + 1);
    longer[plans.length] = plan;
    return longer;
  }
}
