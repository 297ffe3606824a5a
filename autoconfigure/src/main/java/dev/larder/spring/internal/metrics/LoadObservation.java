package dev.larder.spring.internal.metrics;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** One load as a Micrometer observation, which handlers turn into a timer and a span. */
final class LoadObservation {
  static final String NAME = "larder.load";
  private static final String OUTCOME = "outcome";
  private static final String EXCEPTION = "exception";

  /** That of {@code ObservationThreadLocalAccessor}, whose library is optional. */
  private static final String CONTEXT_KEY = "micrometer.observation";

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

  /** Returns the entry in Reactor's context by which reactive clients find their parent. */
  Map<String, Object> context() {
    return observation.isNoop() ? Map.of() : Map.of(CONTEXT_KEY, observation);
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
    if (failure == null) {
      observation.lowCardinalityKeyValue(OUTCOME, "success");
    } else if (failure instanceof CancellationException) {
      observation.lowCardinalityKeyValue(OUTCOME, "cancelled");
    } else {
      observation
          .lowCardinalityKeyValue(OUTCOME, "failure")
          .lowCardinalityKeyValue(EXCEPTION, ClassUtils.getShortName(failure.getClass()))
          .error(new LoadFailure(failure.getClass()));
    }
    observation.stop();
  }

  /** Ends without an outcome. The load goes on, and its thread still closes the scope. */
  void giveUp() {
    observation.stop();
  }

  /** Stands in for the source's exception, whose message may hold the key and would be exported. */
  private static final class LoadFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    LoadFailure(Class<?> type) {
      super(type.getName(), null, false, false);
    }
  }
}
