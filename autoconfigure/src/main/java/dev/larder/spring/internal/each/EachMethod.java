package dev.larder.spring.internal.each;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.call.MethodRules;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.EachOperations;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * A method and one of its annotations, read once.
 *
 * @param values null if it evicts
 */
record EachMethod(
    AnnotationSite site,
    Class<?> targetClass,
    CacheOperation operation,
    IdsParameter ids,
    EachKeys keys,
    @Nullable EachValues values) {

  /**
   * Reads a method on which the source finds one lookup, or any number of evictions.
   *
   * @throws IllegalStateException with the method's name and the fix, if it cannot work
   */
  static List<EachMethod> readAll(
      Method called, Class<?> targetClass, EachOperations source, ConfigurableBeanFactory beans) {
    Collection<CacheOperation> operations =
        Objects.requireNonNull(source.getCacheOperations(called, targetClass));
    List<EachMethod> all =
        operations.stream().map(each -> read(each, called, targetClass, beans)).toList();
    if (all.size() > 1 && all.get(0).values() != null) {
      String other = all.get(1).values() == null ? "@CacheEvictEach" : "a second @CacheableEach";
      throw all.get(0).site().invalid("It also has " + other + ". Remove one of them.");
    }
    return all;
  }

  private static EachMethod read(
      CacheOperation operation,
      Method called,
      Class<?> targetClass,
      ConfigurableBeanFactory beans) {
    AnnotationSite site = siteOf(operation, called, targetClass);
    // A repository's target does not implement the repository, whose type arguments are wanted.
    Class<?> declaring = site.method().getDeclaringClass();
    Class<?> owner = declaring.isAssignableFrom(targetClass) ? targetClass : declaring;
    try {
      IdsParameter ids = IdsParameter.of(site.method(), owner);
      EachValues values =
          operation instanceof CacheableOperation
              ? new EachValues(
                  site,
                  ids,
                  new ResultShape(site.method(), owner, ids),
                  MethodRules.of(called, targetClass, beans),
                  beans)
              : null;
      EachKeys keys = new EachKeys(site, operation, ids, beans);
      return new EachMethod(site, targetClass, operation, ids, keys, values);
    } catch (IllegalArgumentException e) {
      throw site.invalid(e.getMessage());
    }
  }

  boolean storesTags() {
    return values != null && values.rules.hasTags();
  }

  static AnnotationSite siteOf(CacheOperation operation, Method called, Class<?> targetClass) {
    Method method = BeanMethods.implementationOf(called, targetClass);
    return new AnnotationSite(((EachOperations.Read) operation).annotation(), method, true);
  }
}
