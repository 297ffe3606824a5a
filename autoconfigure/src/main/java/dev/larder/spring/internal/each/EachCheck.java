package dev.larder.spring.internal.each;

import dev.larder.spring.internal.advisor.SideAdvisor;
import dev.larder.spring.internal.call.Adapters;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.EachOperations;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;

/** Reads each bean's annotations at start-up, so that no mistake waits for the first call. */
final class EachCheck {
  private final ConfigurableListableBeanFactory beans;
  private final EachOperations operations;

  EachCheck(ConfigurableListableBeanFactory beans, EachOperations operations) {
    this.beans = beans;
    this.operations = operations;
  }

  /** Throws an {@link IllegalStateException} for the first method that cannot work. */
  void run() {
    // The walk swallows what its visitor throws, so it only collects.
    List<Runnable> checks = new ArrayList<>();
    BeanMethods.forEach(
        beans,
        operations,
        (bean, method, targetClass) -> {
          if (operations.hasCacheOperations(method, targetClass)) {
            checks.add(() -> check(method, targetClass));
          }
        });
    checks.forEach(Runnable::run);
  }

  private void check(Method called, Class<?> targetClass) {
    for (EachMethod method : EachMethod.readAll(called, targetClass, operations, beans)) {
      String problem = problemOf(method, called);
      if (problem != null) {
        throw method.site().invalid(problem);
      }
    }
  }

  private @Nullable String problemOf(EachMethod method, Method called) {
    if (!SideAdvisor.isApplied(beans)) {
      return "It needs a proxy. Use @EnableCaching in its default mode, not AspectJ's.";
    }
    if (!method.site().isInterceptable(method.targetClass())) {
      return "A proxy cannot intercept a private, static or final method. Remove that modifier.";
    }
    CacheAspectSupport aspect = EachAdvice.aspect(beans);
    CacheOperation operation = method.operation();
    if (operation.getCacheNames().isEmpty()
        && Adapters.managerOf(operation, aspect, beans) != null) {
      return "It names no cache. Set cacheNames, here or in a @CacheConfig.";
    }
    CacheOperationSource source = aspect.getCacheOperationSource();
    Collection<CacheOperation> springs =
        source == null ? null : source.getCacheOperations(called, method.targetClass());
    return method.values() != null
            && springs != null
            && springs.stream().anyMatch(CacheableOperation.class::isInstance)
        ? "A @Cacheable on it or its class would cache the whole answer too. Remove that."
        : null;
  }
}
