package dev.larder.spring.internal.tags;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.CacheTagging;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.annotation.AnnotationUtils;

/** One {@link CacheEvictTags} of a method, read once. */
public final class MethodEviction {
  private final List<TagExpression> expressions;
  private final List<String> cacheNames;
  private final boolean beforeInvocation;
  private final CacheTagging caches;

  private MethodEviction(AnnotationSite site, ConfigurableBeanFactory beans, CacheTagging caches) {
    this.expressions = TagExpression.allOf(site, beans);
    this.cacheNames = List.of(site.annotation().getStringArray("cacheNames"));
    this.beforeInvocation = site.annotation().getBoolean("beforeInvocation");
    this.caches = caches;
    if (usesResult() && beforeInvocation) {
      throw site.invalid("There is no #result yet. Remove beforeInvocation.");
    } else if (usesResult() && site.method().getReturnType() == void.class) {
      throw site.invalid("A void method has no #result. Use an argument.");
    }
    try {
      caches.requireCaches(cacheNames);
    } catch (IllegalArgumentException e) {
      throw site.invalid(e.getMessage());
    }
  }

  /** Tells whether the method has the annotation. Spring asks this of each bean's each method. */
  public static boolean isOn(Method called, Class<?> targetClass) {
    Method own = BeanMethods.implementationOf(called, targetClass);
    return AnnotationUtils.findAnnotation(own, CacheEvictTags.class) != null;
  }

  /**
   * Reads those that hold for the method.
   *
   * @throws IllegalStateException with the method's name, if one has a mistake
   */
  public static List<MethodEviction> allOf(
      Method method, Class<?> targetClass, ConfigurableBeanFactory beans, CacheTagging caches) {
    return AnnotationSite.findAll(CacheEvictTags.class, method, targetClass).stream()
        .map(site -> new MethodEviction(site, beans, caches))
        .toList();
  }

  public boolean isBeforeInvocation() {
    return beforeInvocation;
  }

  public boolean usesResult() {
    return expressions.stream().anyMatch(TagExpression::usesResult);
  }

  /**
   * Works out now, on the caller's thread, the tags that need no result, and returns what evicts
   * once that is there. The source has changed by then, so one expression that fails does not keep
   * the others' tags from being evicted. Its exception is thrown afterwards.
   */
  public Consumer<@Nullable Object> prepare(@Nullable Object[] arguments) {
    List<String> early = new ArrayList<>();
    RuntimeException earlyFailure = collect(false, early, arguments, null);
    return result -> {
      List<String> tags = new ArrayList<>(early);
      RuntimeException failure = collect(true, tags, arguments, result);
      caches.evict(tags, cacheNames);
      if (earlyFailure != null || failure != null) {
        throw Objects.requireNonNullElse(earlyFailure, failure);
      }
    };
  }

  private @Nullable RuntimeException collect(
      boolean ofResult, List<String> tags, @Nullable Object[] arguments, @Nullable Object result) {
    RuntimeException failure = null;
    for (TagExpression expression : expressions) {
      try {
        if (expression.usesResult() == ofResult) {
          expression.addTo(tags, arguments, result);
        }
      } catch (RuntimeException e) {
        failure = e;
      }
    }
    return failure;
  }
}
