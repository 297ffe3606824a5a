package dev.larder.spring.internal.metrics;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ClassUtils;

/** One load as a Micrometer observation, which handlers turn into a timer and a span. */
final class LoadObservation {
  private static final String NAME = "larder.load";
  private static final String OUTCOME = "outcome";
  private static final String EXCEPTION = "exception";

  private final Observation observation;

  /** Open until the load ends or leaves its thread. Only that thread closes it. */
  private Observation.@Nullable Scope scope;

  /** Starts the observation, and makes it the parent of whatever this thread observes next. */
  LoadObservation(ObservationRegistry registry, String cache, boolean refresh) {
    // Every tag is there from the start, since some registries refuse a name whose tags vary.
    observation =
        Observation.createNotStarted(NAME, registry)
            .contextualName((refresh ? "refresh " : "load ") + cache)
            .lowCardinalityKeyValue("cache", cache)
            .lowCardinalityKeyValue("refresh", String.valueOf(refresh))
            .lowCardinalityKeyValue(OUTCOME, "unknown")
            .lowCardinalityKeyValue(EXCEPTION, "none")
            .start();
    scope = observation.openScope();
  }

  void closeScope() {
    Observation.Scope open = scope;
    if (open != null) {
      scope = null;
      open.close();
    }
  }

  /** Ends with the load's failure, which is null for a result. */
  void stop(@Nullable Throwable failure) {
    Throwable cause = unwrap(failure);
    if (cause == null) {
      observation.lowCardinalityKeyValue(OUTCOME, "success");
    } else if (cause instanceof CancellationException) {
      observation.lowCardinalityKeyValue(OUTCOME, "cancelled");
    } else {
      observation
          .lowCardinalityKeyValue(OUTCOME, "failure")
          .lowCardinalityKeyValue(EXCEPTION, ClassUtils.getShortName(cause.getClass()))
          .error(new LoadFailure(cause.getClass()));
    }
    observation.stop();
  }

  /** Ends without an outcome. The load goes on, and its thread still closes the scope. */
  void giveUp() {
    observation.stop();
  }

  private static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    Throwable cause = failure;
    while ((cause instanceof CompletionException || cause instanceof ThrowableWrapper)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  /** Stands in for the source's exception, whose message may hold the key and would be exported. */
  private static final class LoadFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    LoadFailure(Class<?> type) {
      super(type.getName(), null, false, false);
    }
  }
}
