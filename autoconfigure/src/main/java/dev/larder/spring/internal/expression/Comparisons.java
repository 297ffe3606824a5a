package dev.larder.spring.internal.expression;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/** SpEL's {@code ==} and {@code <}, through its own comparator wherever it uses that. */
final class Comparisons {
  private static final EvaluationContext CONTEXT = new StandardEvaluationContext();

  private Comparisons() {}

  static boolean equal(@Nullable Object left, @Nullable Object right) {
    try {
      return Operator.equalityCheck(CONTEXT, left, right);
    } catch (EvaluationException e) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
  }

  /** Returns a negative number, zero or a positive number, as a comparator does. */
  static int compare(@Nullable Object left, @Nullable Object right) {
    if (left instanceof Number a
        && right instanceof Number b
        && !(a instanceof BigDecimal || b instanceof BigDecimal)) {
      return compareNumbers(a, b);
    } else if (left instanceof String a && right instanceof String b) {
      return a.compareTo(b);
    } else if (left instanceof CharSequence && right instanceof CharSequence) {
      // SpEL compares these as text under some operators, and refuses them under others.
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
    try {
      return CONTEXT.getTypeComparator().compare(left, right);
    } catch (EvaluationException e) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
  }

  private static int compareNumbers(Number left, Number right) {
    if (isWhole(left) && isWhole(right)) {
      return Long.compare(left.longValue(), right.longValue());
    } else if (left instanceof Double || right instanceof Double) {
      double a = left.doubleValue();
      double b = right.doubleValue();
      // No sign can stand for NaN, with which every comparison is false.
      if (!Double.isNaN(a) && !Double.isNaN(b)) {
        return a == b ? 0 : Double.compare(a, b);
      }
    }
    throw NeedsSpelException.FOR_THESE_VALUES;
  }

  private static boolean isWhole(Number number) {
    return number instanceof Integer
        || number instanceof Long
        || number instanceof Short
        || number instanceof Byte;
  }
}
