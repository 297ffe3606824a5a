package dev.larder.spring.internal.ttl;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.settings.Durations;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** A method's {@code @CacheTtl}, read once. */
public interface MethodTtl {
  /** For a method without the annotation. */
  MethodTtl NONE = arguments -> EntryRules.NONE;

  /** Returns the rules for the entry that a call with these arguments stores. */
  EntryRules forCall(@Nullable Object[] arguments);

  /**
   * Reads the annotation that holds for the method.
   *
   * @throws IllegalStateException with the method's name, if the annotation has a mistake
   */
  static MethodTtl of(Method method, Class<?> targetClass, ConfigurableBeanFactory beans) {
    List<AnnotationSite> sites = AnnotationSite.findAll(CacheTtl.class, method, targetClass);
    if (sites.isEmpty()) {
      return NONE;
    }
    AnnotationSite nearest = sites.get(0);
    try {
      String text = nearest.texts(beans).get(0);
      if (text.chars().anyMatch(c -> c == '#' || c == '@' || c == '(')) {
        return new TtlExpression(text, nearest, beans);
      }
      Duration ttl = Durations.parse(text);
      EntryRules fixed = result -> () -> ttl;
      return arguments -> fixed;
    } catch (IllegalArgumentException e) {
      throw nearest.invalid(e.getMessage());
    }
  }
}
