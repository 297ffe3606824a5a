package dev.larder.spring.internal.ttl;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.registry.BeanMethods;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.annotation.MergedAnnotations;

/** Reads each bean's {@link CacheTtl} at start-up, so that no mistake waits for the first call. */
public final class TtlCheck {
  private final ConfigurableListableBeanFactory beans;
  private final CacheOperationSource source;
  private final @Nullable String obstacle;

  /**
   * Readies the check of one caching aspect's methods.
   *
   * @param obstacle why that aspect would ignore the annotation, as a sentence, or null
   */
  public TtlCheck(
      ConfigurableListableBeanFactory beans,
      CacheOperationSource source,
      @Nullable String obstacle) {
    this.beans = beans;
    this.source = source;
    this.obstacle = obstacle;
  }

  /** Throws an {@link IllegalStateException} for the first mistake. */
  public void run() {
    // The walk swallows what its visitor throws, so it only collects.
    List<Runnable> checks = new ArrayList<>();
    BeanMethods.forEach(
        beans,
        source,
        (bean, method, targetClass) -> {
          boolean stores = AnnotatedTtl.store(source.getCacheOperations(method, targetClass));
          AnnotatedTtl annotation =
              stores || hasItsOwn(method) ? AnnotatedTtl.find(method, targetClass) : null;
          if (annotation != null) {
            checks.add(() -> check(annotation, stores, method, targetClass));
          }
        });
    checks.forEach(Runnable::run);
  }

  private static boolean hasItsOwn(Method method) {
    return method.getDeclaredAnnotations().length > 0
        && MergedAnnotations.from(method).isPresent(CacheTtl.class);
  }

  private void check(AnnotatedTtl annotation, boolean stores, Method method, Class<?> targetClass) {
    if (!stores) {
      throw annotation.invalid("The method stores nothing. Add @Cacheable or @CachePut.");
    } else if (obstacle != null) {
      throw annotation.invalid(obstacle + " Give the cache a ttl or an expiry bean in its place.");
    }
    MethodTtl.of(method, targetClass, beans);
  }
}
