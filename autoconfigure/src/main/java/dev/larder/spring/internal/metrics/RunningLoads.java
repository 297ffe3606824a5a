package dev.larder.spring.internal.metrics;

import dev.larder.internal.load.LoadWatcher;
import dev.larder.internal.load.SourceCall;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls to one cache's source that have not ended, each with its observation.
 *
 * <p>A future may never complete, so only the newest {@link #LIMIT} are followed. The observation
 * of an older one is stopped, or Micrometer's timer of active ones would keep it for good.
 */
final class RunningLoads implements LoadWatcher {
  static final int LIMIT = 10_000;

  private final String cache;
  private final Supplier<ObservationRegistry> registry;

  /**
   * The oldest first. Whoever takes a call out stops its observation. An idle cache is spared the
   * set's memory, so the last one out drops it.
   */
  private Set<Running> calls = Set.of();

  RunningLoads(String cache, Supplier<ObservationRegistry> registry) {
    this.cache = cache;
    this.registry = registry;
  }

  @Override
  public SourceCall begin(boolean refresh) {
    // Handlers are the application's code, so they run outside the monitor.
    Running dropped = makeRoom();
    if (dropped != null && dropped.observation != null) {
      dropped.observation.giveUp();
    }
    ObservationRegistry observations = registry.get();
    return add(
        new Running(
            observations.isNoop() ? null : new LoadObservation(observations, cache, refresh)));
  }

  synchronized int count() {
    return calls.size();
  }

  /** Returns how long the oldest call has run, or zero if there is none. */
  synchronized Duration oldestAge() {
    return Duration.ofNanos(
        calls.isEmpty() ? 0 : System.nanoTime() - calls.iterator().next().began);
  }

  private synchronized @Nullable Running makeRoom() {
    if (calls.size() < LIMIT) {
      return null;
    }
    Running oldest = calls.iterator().next();
    calls.remove(oldest);
    return oldest;
  }

  private synchronized Running add(Running call) {
    if (calls.isEmpty()) {
      calls = new LinkedHashSet<>(2);
    }
    calls.add(call);
    return call;
  }

  private synchronized boolean remove(Running call) {
    boolean followed = !calls.isEmpty() && calls.remove(call);
    if (calls.isEmpty()) {
      calls = Set.of();
    }
    return followed;
  }

  private final class Running implements SourceCall {
    final long began = System.nanoTime();
    final @Nullable LoadObservation observation;

    Running(@Nullable LoadObservation observation) {
      this.observation = observation;
    }

    @Override
    public Map<String, Object> context() {
      return observation == null ? Map.of() : observation.context();
    }

    @Override
    public void leaveThread() {
      if (observation != null) {
        observation.closeScope();
      }
    }

    @Override
    public void end(@Nullable Throwable failure) {
      boolean followed = remove(this);
      leaveThread();
      if (followed && observation != null) {
        observation.stop(failure);
      }
    }
  }
}
