package dev.larder.spring.internal.expression;

/** Says that an expression must be left to SpEL. It only steers, so it has no stack trace. */
public final class NeedsSpelException extends RuntimeException {
  private static final long serialVersionUID = 1;

  @SuppressWarnings("StaticAssignmentOfThrowable") // It has no state that could mislead.
  static final NeedsSpelException FOR_THESE_VALUES = new NeedsSpelException("these values");

  /** Names what needs SpEL, which is the whole message. */
  NeedsSpelException(String part) {
    super(part, null, false, false);
  }
}
