package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.Lookups.OnMiss;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One load per key. The first caller to miss lists a {@link Flight} and runs its loader, under no
 * lock; the others wait for that flight. A caller who would be waiting for itself loads alone.
 */
final class Loads<K, V> {

  /** What a caller is to do: take the entry, or else lead or join the flight. */
  private record Plan<K, V>(
      @Nullable Entry<K, V> entry, @Nullable Flight<K, V> flight, boolean lead) {}

  private final Store<K, V> store;
  private final Intake<K, V> intake;
  private final Lookups<K, V> lookups;
  private final Prefetches<K, V> prefetches;

  Loads(Store<K, V> store, Intake<K, V> intake, Lookups<K, V> lookups, Prefetches<K, V> queue) {
    this.store = store;
    this.intake = intake;
    this.lookups = lookups;
    this.prefetches = queue;
  }

  @Nullable V load(K key, Callable<Loaded<V>> loader, OnMiss onMiss) throws Exception {
    StackReserve.check();
    Plan<K, V> plan = store.locked(() -> plan(key, onMiss));
    if (plan.entry != null) {
      return plan.entry.value;
    }
    Flight<K, V> flight = requireNonNull(plan.flight);
    if (plan.lead) {
      run(flight, loader);
      return flight.result();
    }
    return join(flight, loader);
  }

  /** Returns the flight's result, or the loader's if the flight is waiting for this thread. */
  @Nullable V join(Flight<K, V> flight, Callable<Loaded<V>> loader) throws Exception {
    prefetches.runHereIfQueued(flight);
    if (flight.await()) {
      return flight.result();
    }
    Flight<K, V> alone = new Flight<>(flight.key, false);
    alone.handedOut = true;
    run(alone, loader);
    return alone.result();
  }

  CompletableFuture<@Nullable V> loadAsync(
      K key, Supplier<? extends CompletionStage<Loaded<V>>> loader, OnMiss onMiss) {
    StackReserve.check();
    Plan<K, V> plan = store.locked(() -> plan(key, onMiss));
    if (plan.entry != null) {
      return CompletableFuture.completedFuture(plan.entry.value);
    }
    Flight<K, V> flight = requireNonNull(plan.flight);
    if (plan.lead) {
      flight.runner = null;
      store.disposals.afterDue(key, () -> start(flight, loader));
    } else {
      prefetches.startIfQueued(flight);
    }
    return flight.newFuture();
  }

  /** Returns the key's flight, if this thread may wait for it. Needs the lock. */
  @Nullable Flight<K, V> joinable(K key) {
    Flight<K, V> flight = store.pending.flight(key);
    // A flight waits for the key's removal hook, so that hook must not wait for the flight.
    return flight == null || flight.isRunByThisThread() || store.disposals.isInHookOf(key)
        ? null
        : flight;
  }

  /**
   * Returns a new flight. It is unshared if the key has one already, or if the key's removal hook
   * is asking, which may not have written its value back yet. Needs the lock.
   */
  Flight<K, V> newFlight(K key) {
    return store.pending.flight(key) == null && !store.disposals.isInHookOf(key)
        ? store.pending.takeOff(key)
        : new Flight<>(key, false);
  }

  /** Runs the loader on this thread, and ends the flight. */
  void run(Flight<K, V> flight, Callable<Loaded<V>> loader) {
    flight.runner = Thread.currentThread();
    long start = store.lifetimes.now();
    Loaded<V> loaded = null;
    Throwable failure = null;
    try {
      store.disposals.awaitUninterruptibly(flight.key);
      loaded = loader.call();
    } catch (Throwable thrown) {
      failure = thrown;
    }
    finish(flight, loaded, failure, start);
  }

  /** Adapts a loader of the public API, whose null means that there is nothing to store. */
  static <K, V> Callable<Loaded<V>> adapt(
      K key, Function<? super K, ? extends @Nullable V> loader) {
    requireNonNull(loader, "The loader must not be null");
    return () -> storedUnlessNull(loader.apply(key));
  }

  static <V> Loaded<V> storedUnlessNull(@Nullable V value) {
    return value == null ? Loaded.unstored(null) : Loaded.of(value);
  }

  /** Prepares a loader's exception for a method that declares none. */
  static RuntimeException unchecked(Exception e) {
    return e instanceof RuntimeException unchecked ? unchecked : new CompletionException(e);
  }

  private Plan<K, V> plan(K key, OnMiss onMiss) {
    Entry<K, V> entry = lookups.read(key, onMiss);
    if (entry != null) {
      return new Plan<>(entry, null, false);
    }
    boolean shared = onMiss == OnMiss.LOAD_SHARED;
    Flight<K, V> flight = shared ? joinable(key) : null;
    boolean lead = flight == null;
    if (flight == null) {
      flight = shared ? newFlight(key) : new Flight<>(key, false);
      flight.runner = Thread.currentThread();
    }
    flight.handedOut = true;
    return new Plan<>(null, flight, lead);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // finish reports through the flight
  private void start(Flight<K, V> flight, Supplier<? extends CompletionStage<Loaded<V>>> loader) {
    long start = store.lifetimes.now();
    CompletionStage<Loaded<V>> stage;
    flight.runner = Thread.currentThread();
    try {
      stage = requireNonNull(loader.get(), "The loader returned null instead of a future");
    } catch (Throwable thrown) {
      stage = CompletableFuture.failedStage(thrown);
    }
    flight.runner = null;
    stage.whenComplete((loaded, failure) -> finish(flight, loaded, unwrap(failure), start));
  }

  private void finish(
      Flight<K, V> flight, @Nullable Loaded<V> loaded, @Nullable Throwable failure, long start) {
    long elapsed = store.lifetimes.now() - start;
    // The insert hook and the weigher are still part of the load, should they ask for its key.
    flight.runner = Thread.currentThread();
    Offer<K, V> offer = loaded == null ? null : offer(flight, loaded);
    boolean stoodIn = false;
    List<Runnable> disposals;
    store.lock();
    try {
      store.counters.loadNanos += elapsed;
      if (loaded != null) {
        succeed(flight, loaded.value(), offer);
      } else {
        stoodIn = fail(flight, failure);
      }
    } finally {
      disposals = store.unlock();
      flight.end();
    }
    if (stoodIn && failure != null) {
      store.failures.log("a load failed, so the expired value stands in", failure);
    }
    disposals.forEach(Runnable::run);
  }

  /** Never throws, since the flight must end whatever happens. */
  private @Nullable Offer<K, V> offer(Flight<K, V> flight, Loaded<V> loaded) {
    // An unshared load's value is its caller's alone, unless a lease is to dispose of it.
    if (!loaded.store() || (!flight.shared && flight.handedOut)) {
      return null;
    }
    try {
      return intake.prepareOrLog(flight.key, loaded.value(), loaded.exactTtl());
    } catch (Throwable failure) {
      store.counters.callbackFailures.increment();
      return null;
    }
  }

  private void succeed(Flight<K, V> flight, @Nullable V value, @Nullable Offer<K, V> offer) {
    store.counters.loads++;
    boolean current = store.pending.land(flight);
    boolean delivered = deliver(flight, value);
    if (offer != null && current) {
      store.sampler.written(offer, false);
      store.put(offer, flight.handedOut);
    } else if (offer != null) {
      store.refuse(offer.entry(), delivered && flight.handedOut);
    }
  }

  /** Returns whether an expired value stands in. None does for an {@link Error}. */
  private boolean fail(Flight<K, V> flight, @Nullable Throwable failure) {
    store.counters.loadFailures++;
    store.pending.land(flight);
    Entry<K, V> stale = failure instanceof Exception ? lookups.standIn(flight.key) : null;
    if (stale == null) {
      flight.settle(null, failure);
      return false;
    }
    return deliver(flight, stale.value);
  }

  private boolean deliver(Flight<K, V> flight, @Nullable V value) {
    boolean delivered = flight.settle(value, null);
    if (delivered && value != null && flight.leases > 0) {
      flight.pin = store.pin(flight.key, value, flight.leases);
    }
    return delivered;
  }

  private static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}
