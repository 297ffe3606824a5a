package dev.larder.spring.internal.expression;

import org.jspecify.annotations.Nullable;

/** An expression, or a part of one, that is ready to be evaluated for calls of one method. */
@FunctionalInterface
public interface Term {

  /**
   * Returns what SpEL would.
   *
   * @param args the call's arguments, with varargs flattened
   * @throws NeedsSpelException if SpEL would fail for these values, or might give something else
   */
  @Nullable Object value(Object target, @Nullable Object[] args);

  /** As {@link #value}, for a term that must be true or false. */
  default boolean isTrue(Object target, @Nullable Object[] args) {
    if (value(target, args) instanceof Boolean answer) {
      return answer;
    }
    throw NeedsSpelException.FOR_THESE_VALUES;
  }
}
