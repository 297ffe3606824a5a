package dev.larder.spring.internal.metrics;

/** How the values of the caches that share a meter become one. */
public enum Total {
  /** Their sum, together with what removed caches had counted. */
  COUNT,
  SUM,
  /** Their sum, or -1 if one of them is -1. */
  BOUND,
  /** The largest that is a number. */
  MAX;

  double of(double a, double b) {
    return switch (this) {
      case COUNT, SUM -> a + b;
      case BOUND -> a < 0 || b < 0 ? -1 : a + b;
      case MAX -> Double.isNaN(a) || b > a ? b : a;
    };
  }
}
