package dev.larder.spring.internal.ttl;

import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.settings.Durations;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Objects;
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
    AnnotatedTtl annotation = AnnotatedTtl.find(method, targetClass);
    if (annotation == null) {
      return NONE;
    }
    try {
      String text = Objects.toString(beans.resolveEmbeddedValue(annotation.text()), "").strip();
      if (AnnotatedTtl.isExpression(text)) {
        return new TtlExpression(text, annotation, beans);
      }
      Duration ttl = Durations.parse(text);
      EntryRules fixed = result -> () -> ttl;
      return arguments -> fixed;
    } catch (IllegalArgumentException e) {
      throw annotation.invalid(String.valueOf(e.getMessage()));
    }
  }
}
