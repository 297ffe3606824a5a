package dev.larder.spring.internal.call;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.CacheTagging;
import dev.larder.spring.internal.tags.MethodEviction;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodClassKey;
import org.springframework.util.function.SingletonSupplier;

/** Carries out {@link CacheEvictTags}, which Spring's interceptor does not know. */
final class TagEvictAdvice implements MethodInterceptor {
  private final ConfigurableListableBeanFactory beans;
  private final Map<MethodClassKey, List<MethodEviction>> byMethod = new ConcurrentHashMap<>();

  /** An advisor is made before the other beans may be. */
  private final Supplier<CacheRegistry> registry;

  TagEvictAdvice(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
    this.registry = SingletonSupplier.of(() -> beans.getBean(CacheRegistry.class))::obtain;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    Object target = invocation.getThis();
    if (target == null || !registry.get().isInUse()) {
      return invocation.proceed();
    }
    List<MethodEviction> evictions =
        evictionsOf(invocation.getMethod(), AopProxyUtils.ultimateTargetClass(target));
    @Nullable Object[] arguments = invocation.getArguments().clone();
    registry.get().tags().expectEviction();
    for (MethodEviction eviction : evictions) {
      if (eviction.isBeforeInvocation()) {
        eviction.prepare(arguments).accept(null);
      }
    }
    Object result = invocation.proceed();
    for (MethodEviction eviction : evictions) {
      if (!eviction.isBeforeInvocation()) {
        result = Results.afterSuccess(result, eviction.usesResult(), eviction.prepare(arguments));
      }
    }
    return result;
  }

  private List<MethodEviction> evictionsOf(Method method, Class<?> targetClass) {
    CacheTagging caches = registry.get().tags();
    return byMethod.computeIfAbsent(
        new MethodClassKey(method, targetClass),
        unused -> MethodEviction.allOf(method, targetClass, beans, caches));
  }
}
