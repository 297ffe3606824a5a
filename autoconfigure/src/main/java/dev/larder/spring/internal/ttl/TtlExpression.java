package dev.larder.spring.internal.ttl;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.annotation.CallExpression;
import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.cache.Lifetime;
import dev.larder.spring.internal.settings.Durations;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Date;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** A {@code @CacheTtl} that is worked out from each call's arguments and result. */
final class TtlExpression implements MethodTtl {
  private final CallExpression expression;

  /** Throws an {@link IllegalArgumentException} for each mistake that shows without a call. */
  TtlExpression(String text, AnnotationSite site, ConfigurableBeanFactory beans) {
    expression = CallExpression.parse(text, site, beans);
    if (expression.isParameterOf(Number.class)) {
      throw new IllegalArgumentException(
          "A number has no unit. Add one, as in " + text + " + 's'.");
    }
  }

  @Override
  public EntryRules forCall(@Nullable Object[] arguments) {
    return result -> evaluate(arguments, result);
  }

  private @Nullable Lifetime evaluate(@Nullable Object[] arguments, @Nullable Object result) {
    try {
      Object value = expression.evaluate(arguments, result);
      return value == null ? null : lifetimeOf(value);
    } catch (RuntimeException e) {
      throw new IllegalStateException(expression.site().subject() + " failed", e);
    }
  }

  @SuppressWarnings("JavaUtilDate") // Libraries for tokens still give their expiry as one.
  private static Lifetime lifetimeOf(Object value) {
    if (value instanceof Duration ttl) {
      return () -> ttl;
    } else if (value instanceof String text) {
      return lifetimeOf(parse(text));
    } else if (value instanceof Date date) {
      return lifetimeOf(Instant.ofEpochMilli(date.getTime()));
    } else if (value instanceof TemporalAccessor time
        && time.isSupported(ChronoField.INSTANT_SECONDS)) {
      Instant end = Instant.from(time);
      return () -> Duration.between(Instant.now(), end);
    }
    throw new IllegalArgumentException(
        "It gave a " + value.getClass().getName() + ", not a Duration or an Instant");
  }

  private static Duration parse(String text) {
    try {
      return Durations.parse(text);
    } catch (IllegalArgumentException quotesTheText) {
      // The text comes from an argument or the result, so it must stay out of the log.
      throw new IllegalArgumentException("It gave a text that is not a duration such as 30s");
    }
  }
}
