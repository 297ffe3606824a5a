package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;

import dev.larder.spring.internal.advisor.SideAdvisor;
import dev.larder.spring.internal.cache.BatchPlace;
import dev.larder.spring.internal.cache.BatchRenewal;
import dev.larder.spring.internal.call.Adapters;
import dev.larder.spring.internal.call.Results;
import dev.larder.spring.internal.registry.EachOperations;
import dev.larder.spring.internal.reload.ProxyCall;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.MethodClassKey;

/**
 * Carries out the annotations for many ids. It stands beside Spring's interceptor, whose resolver,
 * key generator and error handler it uses, so it works whichever class and provider that has.
 */
final class EachAdvice implements MethodInterceptor, SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final EachOperations operations = new EachOperations();
  private final Map<MethodClassKey, Plan> plans = new ConcurrentHashMap<>();

  private volatile boolean started;

  /** What all calls to one method share. */
  private record Plan(Method called, EachMethod method, EachCaches caches, EachReloads reloads) {}

  EachAdvice(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  boolean appliesTo(Method method, Class<?> targetClass) {
    return operations.isCandidateClass(targetClass)
        && operations.hasCacheOperations(method, targetClass);
  }

  @Override
  public void afterSingletonsInstantiated() {
    new EachCheck(beans, operations).run();
    started = true;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    Object target = invocation.getThis();
    if (target == null || !hasStarted()) {
      return invocation.proceed();
    }
    Plan plan = planOf(invocation.getMethod(), AopProxyUtils.ultimateTargetClass(target));
    if (invocation.getArguments()[plan.method().ids().position()] == null) {
      // What that means is for the method to say.
      return invocation.proceed();
    }
    ProxyMethodInvocation proxied = (ProxyMethodInvocation) invocation;
    EachRoot root = plan.caches().resolve(plan.called(), target, invocation.getArguments().clone());
    if (plan.method().operation() instanceof CacheEvictOperation evict) {
      return evict(plan, proxied, root, evict.isBeforeInvocation());
    }
    EachCall call = new EachCall(plan.method(), plan.caches(), proxied, root);
    return ProxyCall.markOf(invocation) instanceof BatchRenewal renewal
        ? call.reload(renewal)
        : call.answer(due -> plan.reloads().start(invocation, due));
  }

  /** The keys are made first, since the method may empty its collection or change the entities. */
  private static @Nullable Object evict(
      Plan plan, ProxyMethodInvocation invocation, EachRoot root, boolean early) throws Throwable {
    IdsParameter parameter = plan.method().ids();
    Object given = requireNonNull(root.args()[parameter.position()]);
    Collection<? extends @Nullable Object> ids = parameter.idsIn(given);
    if (given instanceof Iterable && !(given instanceof Collection)) {
      // It may not allow a second pass.
      invocation.setArguments(parameter.replace(root.args(), ids));
    }
    List<BatchPlace> places =
        plan.caches().itemsOf(root, ids).stream().flatMap(item -> item.places().stream()).toList();
    if (early) {
      places.forEach(place -> place.evict(true));
      return invocation.proceed();
    }
    places.forEach(BatchPlace::expectEvict);
    return Results.afterSuccess(
        invocation.proceed(), false, result -> places.forEach(place -> place.evict(false)));
  }

  /** Spring caches nothing until all singletons exist, and may hear of that before this bean. */
  private boolean hasStarted() {
    return started || (SideAdvisor.isApplied(beans) && Adapters.hasStarted(aspect(beans)));
  }

  /** Returns the interceptor of Spring's own annotations. */
  static CacheAspectSupport aspect(ConfigurableListableBeanFactory beans) {
    return SideAdvisor.springsAdvice(beans) instanceof CacheAspectSupport aspect
        ? aspect
        : beans.getBean(CacheAspectSupport.class);
  }

  private Plan planOf(Method called, Class<?> targetClass) {
    MethodClassKey key = new MethodClassKey(called, targetClass);
    Plan plan = plans.get(key);
    if (plan != null) {
      return plan;
    }
    // Planning can make beans, so it must not run under the map's lock.
    EachMethod method = EachMethod.read(called, targetClass, operations, beans);
    Plan made =
        new Plan(
            BridgeMethodResolver.findBridgedMethod(called),
            method,
            new EachCaches(method, aspect(beans), beans),
            new EachReloads(method, beans));
    return plans.computeIfAbsent(key, same -> made);
  }
}
