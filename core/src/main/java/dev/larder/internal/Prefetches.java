package dev.larder.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The loads that wait for a background thread. The fields are guarded by the store's lock. */
final class Prefetches<K, V> {
  static final int MAX_QUEUED = 10_000;

  private record Job<K, V>(Flight<K, V> flight, Runnable load) {}

  private final Store<K, V> store;
  private final Background background;
  private final int concurrency;

  private final Map<Flight<K, V>, Job<K, V>> queued = new LinkedHashMap<>();
  private final Set<Flight<K, V>> started = new HashSet<>();

  /** The threads that are ours to interrupt. A caller's is not. */
  private final Map<Flight<K, V>, Thread> workers = new HashMap<>();

  private int lanesInUse;

  Prefetches(Store<K, V> store, Background background, int concurrency) {
    this.store = store;
    this.background = background;
    this.concurrency = concurrency;
  }

  /** Throws unless one more load can be queued. Needs the lock. */
  void checkRoom() {
    if (store.isClosed()) {
      throw new RejectedExecutionException(store.failures.describe("it is closed"));
    }
    if (queued.size() >= MAX_QUEUED) {
      throw new RejectedExecutionException(
          store.failures.describe(
              MAX_QUEUED + " prefetches are queued already, which is the limit"));
    }
  }

  /** Queues a load, which {@link #dispatch} may then start. Needs the lock. */
  void enqueue(Flight<K, V> flight, Runnable load) {
    flight.queued = true;
    queued.put(flight, new Job<>(flight, load));
  }

  /** Drops a queued load that nothing would ever start. Needs the lock. */
  void abandon(Flight<K, V> flight) {
    if (concurrency == 0 && !flight.handedOut && queued.remove(flight) != null) {
      store.pending.land(flight);
    }
  }

  /** Starts the oldest queued load if a lane is free. */
  void dispatch() {
    Job<K, V> job = store.locked(this::takeLane);
    if (job != null) {
      inBackground(job, true);
    }
  }

  void runHereIfQueued(Flight<K, V> flight) {
    Job<K, V> job = flight.hasEnded() ? null : store.locked(() -> take(flight));
    if (job != null) {
      job.load.run();
      store.runLocked(() -> started.remove(flight));
    }
  }

  void startIfQueued(Flight<K, V> flight) {
    Job<K, V> job = store.locked(() -> take(flight));
    if (job != null) {
      inBackground(job, false);
    }
  }

  /** Cancels every prefetch, and returns the flights that the caller must end. Needs the lock. */
  List<Flight<K, V>> cancelAll() {
    List<Flight<K, V>> cancelled = new ArrayList<>(queued.keySet());
    cancelled.addAll(started);
    cancelled.removeIf(flight -> !flight.settle(null, cancellation()));
    queued.clear();
    started.clear();
    for (Flight<K, V> flight : cancelled) {
      Thread worker = workers.get(flight);
      if (worker != null) {
        worker.interrupt();
      }
    }
    return cancelled;
  }

  private @Nullable Job<K, V> takeLane() {
    if (lanesInUse == concurrency || queued.isEmpty()) {
      return null;
    }
    lanesInUse++;
    return take(queued.keySet().iterator().next());
  }

  private @Nullable Job<K, V> take(Flight<K, V> flight) {
    Job<K, V> job = queued.remove(flight);
    if (job != null) {
      flight.queued = false;
      started.add(flight);
    }
    return job;
  }

  private void inBackground(Job<K, V> first, boolean inLane) {
    try {
      background.runPrefetch(
          () -> {
            for (Job<K, V> job = first; job != null; job = next(job, inLane)) {
              work(job);
            }
          });
    } catch (RejectedExecutionException backgroundClosed) {
      for (Job<K, V> job = first; job != null; job = next(job, inLane)) {
        Flight<K, V> flight = job.flight;
        store.runLocked(
            () -> {
              store.pending.land(flight);
              flight.settle(null, cancellation());
            });
        flight.end();
      }
    }
  }

  private void work(Job<K, V> job) {
    // One loader's interrupt is not meant for the next.
    Thread.interrupted();
    boolean wanted =
        store.locked(
            () -> {
              workers.put(job.flight, Thread.currentThread());
              return started.contains(job.flight);
            });
    if (wanted) {
      job.load.run();
    }
  }

  /** Leaves a finished job, and returns the next for its lane. */
  private @Nullable Job<K, V> next(Job<K, V> finished, boolean inLane) {
    return store.locked(
        () -> {
          started.remove(finished.flight);
          workers.remove(finished.flight);
          if (!inLane) {
            return null;
          }
          lanesInUse--;
          return takeLane();
        });
  }

  private CancellationException cancellation() {
    return new CancellationException(store.failures.describe("it closed before a prefetch ended"));
  }
}
