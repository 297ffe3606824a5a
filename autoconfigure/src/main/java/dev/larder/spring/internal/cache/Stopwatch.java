package dev.larder.spring.internal.cache;

/** Times one run of a source, such as a cached method. */
@FunctionalInterface
public interface Stopwatch {
  /** For a run that is no cache's load. */
  Stopwatch NONE = succeeded -> {};

  /** Counts the run as a load in the statistics. */
  void stop(boolean succeeded);

  /** Returns a stopwatch that stops this one and the other. */
  @SuppressWarnings("ReferenceEquality")
  default Stopwatch and(Stopwatch other) {
    if (this == NONE || other == NONE) {
      return this == NONE ? other : this;
    }
    return succeeded -> {
      stop(succeeded);
      other.stop(succeeded);
    };
  }
}
