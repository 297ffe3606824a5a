package dev.larder.spring.internal.call;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.advisor.SideAdvisor;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.tags.MethodEviction;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.annotation.MergedAnnotations;

/**
 * Reads each bean's {@link CacheTtl}, {@link CacheTags} and {@link CacheEvictTags} at start-up, so
 * that no mistake waits for the first call.
 */
final class RulesCheck implements SmartInitializingSingleton {

  /** The annotations, and what an application can use where they would be ignored. */
  private static final Map<Class<? extends Annotation>, String> SUBSTITUTES =
      Map.of(
          CacheTtl.class, "Give the cache a ttl or an expiry bean in its place.",
          CacheTags.class, "Declare a CacheTagger bean in its place.");

  private final ConfigurableListableBeanFactory beans;

  RulesCheck(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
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
    UntaggedWriters writers = new UntaggedWriters(beans);
    BeanMethods.forEach(
        beans,
        new AnnotationCacheOperationSource(),
        (bean, method, targetClass) -> {
          List<CacheAspectSupport> storing =
              aspects.stream().filter(aspect -> stores(aspect, method, targetClass)).toList();
          boolean stores = !storing.isEmpty() || BeanMethods.storesElements(method, targetClass);
          if (stores) {
            writers.add(bean, method, targetClass, storing);
          }
          for (Class<? extends Annotation> type : SUBSTITUTES.keySet()) {
            if (stores || hasItsOwn(method, type)) {
              for (AnnotationSite site : AnnotationSite.findAll(type, method, targetClass)) {
                checks.add(() -> requireHonoured(site, storing));
                checks.add(() -> MethodRules.of(method, targetClass, beans));
              }
            }
          }
          if (MethodEviction.isOn(method, targetClass)) {
            checks.add(() -> checkEviction(method, targetClass));
          }
        });
    checks.forEach(Runnable::run);
    writers.report();
  }

  private void checkEviction(Method method, Class<?> targetClass) {
    CacheRegistry registry = beans.getBean(CacheRegistry.class);
    MethodEviction.allOf(method, targetClass, beans, registry.tags());
    AnnotationSite site = AnnotationSite.findAll(CacheEvictTags.class, method, targetClass).get(0);
    if (!site.isInterceptable(targetClass)) {
      throw site.invalid("No proxy sees its calls. It must not be private, static or final.");
    } else if (!SideAdvisor.isApplied(beans) && registry.isInUse()) {
      throw site.invalid(
          "It needs the proxies of @EnableCaching, which AspectJ mode does not make."
              + " Call LarderCacheManager.evictTags in its place.");
    }
  }

  private static boolean stores(CacheAspectSupport aspect, Method method, Class<?> targetClass) {
    CacheOperationSource source = aspect.getCacheOperationSource();
    return source != null && BeanMethods.store(source.getCacheOperations(method, targetClass));
  }

  private static boolean hasItsOwn(Method method, Class<? extends Annotation> type) {
    return method.getDeclaredAnnotations().length > 0
        && MergedAnnotations.from(method).isPresent(type);
  }

  private void requireHonoured(AnnotationSite site, List<CacheAspectSupport> storing) {
    if (storing.isEmpty() && !site.perElement()) {
      throw site.invalid("The method stores nothing. Add @Cacheable or @CachePut.");
    }
    for (CacheAspectSupport aspect : storing) {
      if (!(aspect instanceof LarderInterceptor) && beans.getBean(CacheRegistry.class).isInUse()) {
        throw site.invalid(
            CachedMethods.whyNotOurs(aspect) + " " + SUBSTITUTES.get(site.annotation().getType()));
      }
    }
  }
}
