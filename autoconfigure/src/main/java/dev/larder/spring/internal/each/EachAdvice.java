package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;

import dev.larder.spring.internal.advisor.SideAdvisor;
import dev.larder.spring.internal.cache.BatchRenewal;
import dev.larder.spring.internal.call.Adapters;
import dev.larder.spring.internal.call.Results;
import dev.larder.spring.internal.registry.EachOperations;
import dev.larder.spring.internal.reload.ProxyCall;
import java.lang.reflect.Method;
import java.util.ArrayList;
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
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.MethodClassKey;

/**
 * Carries out the annotations for many ids. It stands beside Spring's interceptor, whose resolver,
 * key generator and error handler it uses, so it works whichever class and provider that has.
 */
final class EachAdvice implements MethodInterceptor, SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final EachOperations operations = new EachOperations();
  private final Map<MethodClassKey, List<Plan>> plans = new ConcurrentHashMap<>();

  private volatile boolean started;

  /** What all calls to one method share, for one of its annotations. */
  private record Plan(Method called, EachMethod method, EachCaches caches, EachReloads reloads) {

    EachRoot resolve(Object target, MethodInvocation invocation) {
      return caches.resolve(called, target, invocation.getArguments().clone());
    }
  }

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
    List<Plan> all = plansOf(invocation.getMethod(), AopProxyUtils.ultimateTargetClass(target));
    Plan plan = all.get(0);
    if (invocation.getArguments()[plan.method().ids().position()] == null) {
      // What that means is for the method to say.
      return invocation.proceed();
    }
    ProxyMethodInvocation proxied = (ProxyMethodInvocation) invocation;
    if (plan.method().values() == null) {
      return evict(all, proxied, target);
    }
    EachRoot root = plan.resolve(target, invocation);
    EachCall call = new EachCall(plan.method(), plan.caches(), proxied, root);
    return ProxyCall.markOf(invocation) instanceof BatchRenewal renewal
        ? call.reload(renewal)
        : call.answer(due -> plan.reloads().start(invocation, due));
  }

  private static @Nullable Object evict(
      List<Plan> plans, ProxyMethodInvocation invocation, Object target) throws Throwable {
    IdsParameter parameter = plans.get(0).method().ids();
    Object given = requireNonNull(invocation.getArguments()[parameter.position()]);
    Collection<? extends @Nullable Object> ids = parameter.idsIn(given);
    if (given instanceof Iterable && !(given instanceof Collection)) {
      // It may not allow a second pass.
      invocation.setArguments(parameter.replace(invocation.getArguments(), ids));
    }
    List<EachEviction> evictions = new ArrayList<>();
    for (Plan plan : plans) {
      EachRoot root = plan.resolve(target, invocation);
      evictions.add(new EachEviction(plan.method(), plan.caches(), root, ids));
    }
    evictions.forEach(EachEviction::beforeCall);
    evictions.removeIf(EachEviction::isEarly);
    Object result = invocation.proceed();
    return evictions.isEmpty()
        ? result
        : Results.afterSuccess(
            result, false, value -> evictions.forEach(EachEviction::afterSuccess));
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

  private List<Plan> plansOf(Method called, Class<?> targetClass) {
    MethodClassKey key = new MethodClassKey(called, targetClass);
    List<Plan> known = plans.get(key);
    if (known != null) {
      return known;
    }
    // Planning can make beans, so it must not run under the map's lock.
    List<Plan> made = new ArrayList<>();
    for (EachMethod method : EachMethod.readAll(called, targetClass, operations, beans)) {
      made.add(
          new Plan(
              BridgeMethodResolver.findBridgedMethod(called),
              method,
              new EachCaches(method, aspect(beans), beans),
              new EachReloads(method, beans)));
    }
    return plans.computeIfAbsent(key, same -> made);
  }
}
