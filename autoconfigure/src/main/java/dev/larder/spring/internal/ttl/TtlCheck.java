package dev.larder.spring.internal.ttl;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.CacheRegistry;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.annotation.MergedAnnotations;

/** Reads each bean's {@link CacheTtl} at start-up, so that no mistake waits for the first call. */
public final class TtlCheck implements SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final Function<CacheAspectSupport, @Nullable String> obstacles;

  /**
   * Makes the check.
   *
   * @param obstacles says why a caching aspect would ignore the annotation, as a sentence, or null
   */
  public TtlCheck(
      ConfigurableListableBeanFactory beans,
      Function<CacheAspectSupport, @Nullable String> obstacles) {
    this.beans = beans;
    this.obstacles = obstacles;
  }

  @Override
  public void afterSingletonsInstantiated() {
    Collection<CacheAspectSupport> aspects =
        beans.getBeansOfType(CacheAspectSupport.class).values();
    if (aspects.isEmpty()) {
      return;
    }
    // The walk swallows what its visitor throws, so it only collects.
    List<Runnable> checks = new ArrayList<>();
    BeanMethods.forEach(
        beans,
        new AnnotationCacheOperationSource(),
        (bean, method, targetClass) -> {
          List<CacheAspectSupport> storing =
              aspects.stream().filter(aspect -> stores(aspect, method, targetClass)).toList();
          AnnotatedTtl annotation =
              !storing.isEmpty() || hasItsOwn(method)
                  ? AnnotatedTtl.find(method, targetClass)
                  : null;
          if (annotation != null) {
            checks.add(() -> requireHonoured(annotation, storing));
            checks.add(() -> MethodTtl.of(method, targetClass, beans));
          }
        });
    checks.forEach(Runnable::run);
  }

  private static boolean stores(CacheAspectSupport aspect, Method method, Class<?> targetClass) {
    CacheOperationSource source = aspect.getCacheOperationSource();
    return source != null && AnnotatedTtl.store(source.getCacheOperations(method, targetClass));
  }

  private static boolean hasItsOwn(Method method) {
    return method.getDeclaredAnnotations().length > 0
        && MergedAnnotations.from(method).isPresent(CacheTtl.class);
  }

  private void requireHonoured(AnnotatedTtl annotation, List<CacheAspectSupport> storing) {
    if (storing.isEmpty()) {
      throw annotation.invalid("The method stores nothing. Add @Cacheable or @CachePut.");
    }
    for (CacheAspectSupport aspect : storing) {
      String obstacle = obstacles.apply(aspect);
      if (obstacle != null && beans.getBean(CacheRegistry.class).isInUse()) {
        throw annotation.invalid(
            obstacle + " Give the cache a ttl or an expiry bean in its place.");
      }
    }
  }
}
