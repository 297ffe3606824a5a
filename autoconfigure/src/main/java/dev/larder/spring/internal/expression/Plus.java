package dev.larder.spring.internal.expression;

import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.TypeConverter;
import org.springframework.expression.spel.support.StandardTypeConverter;

/** SpEL's {@code +}, which joins if either side is text, and adds numbers. */
final class Plus {
  /** SpEL refuses to make longer text. */
  private static final int MAX_LENGTH = 100_000;

  private static final TypeConverter CONVERTER = new StandardTypeConverter();
  private static final TypeDescriptor TEXT = TypeDescriptor.valueOf(String.class);

  private Plus() {}

  /** Returns the term for {@code left + right}. */
  static Term of(Term left, Term right) {
    return (target, args) -> {
      Object first = left.value(target, args);
      Object second = right.value(target, args);
      return first instanceof String || second instanceof String
          ? join(text(first), "", second)
          : add(first, second);
    };
  }

  /** Returns the term for {@code left + 'separator' + right}. */
  static Term joining(Term left, String separator, Term right) {
    return (target, args) ->
        join(text(left.value(target, args)), separator, right.value(target, args));
  }

  /**
   * Guards an operand that is not a parameter. SpEL turns a container from a property into text by
   * the property's declared element type, which a term does not carry.
   */
  static Term refusingContainers(Term operand) {
    return (target, args) -> {
      Object value = operand.value(target, args);
      if (value != null && !printsItself(value) && isContainer(value)) {
        throw NeedsSpelException.FOR_THESE_VALUES;
      }
      return value;
    };
  }

  private static String join(String start, String separator, @Nullable Object end) {
    String joined;
    // The digits of a primitive go straight into the result, with no string of their own.
    if (end instanceof Long || end instanceof Integer) {
      joined = start + separator + ((Number) end).longValue();
    } else {
      joined = start + separator + text(end);
    }
    if (joined.length() > MAX_LENGTH) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
    return joined;
  }

  private static Object add(@Nullable Object first, @Nullable Object second) {
    if (first instanceof Integer a && second instanceof Integer b) {
      return a + b;
    } else if (first instanceof Long a && (second instanceof Long || second instanceof Integer)) {
      return a + ((Number) second).longValue();
    } else if (first instanceof Integer a && second instanceof Long b) {
      return a + b;
    }
    throw NeedsSpelException.FOR_THESE_VALUES;
  }

  /** Converts as SpEL does, which is not always {@code toString}: an enum gives its name. */
  private static String text(@Nullable Object value) {
    if (value instanceof String text) {
      return text;
    } else if (value == null || printsItself(value)) {
      return String.valueOf(value);
    }
    TypeDescriptor type = TypeDescriptor.forObject(value);
    try {
      return String.valueOf(
          CONVERTER.canConvert(type, TEXT) ? CONVERTER.convertValue(value, type, TEXT) : value);
    } catch (EvaluationException e) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
  }

  private static boolean printsItself(Object value) {
    return value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof Boolean;
  }

  private static boolean isContainer(Object value) {
    return value instanceof Collection
        || value instanceof Map
        || value instanceof Optional
        || value instanceof Stream
        || value.getClass().isArray();
  }
}
