package dev.larder.internal.load;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Invariants;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Task;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * One load per key. The first caller to miss attaches a {@link Load} to the key's claim and runs
 * its loader, under no lock; the others wait for that load. A caller who would be waiting for
 * itself runs its own loader instead.
 *
 * <p>Every load that can be found ends. Attaching it is the last thing that its hold of the lock
 * does, nothing between there and the loader can fail, and {@link #finish} never throws.
 */
public final class Loads<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final Claims<K, Load<K, V>> claims;
  private final Fills<K, V> fills;
  private final Lookups<K, V> lookups;
  private final Fallbacks<K, V> fallbacks;
  private final Timeouts<K, V> timeouts;
  private final Prefetches<K, V> prefetches;
  private final Disposals<K, V> disposals;
  private final FailureLog log;

  public Loads(
      Locking locking,
      Store<K, V> store,
      Claims<K, Load<K, V>> claims,
      Fills<K, V> fills,
      Lookups<K, V> lookups,
      Fallbacks<K, V> fallbacks,
      Timeouts<K, V> timeouts,
      Prefetches<K, V> prefetches,
      Disposals<K, V> disposals,
      FailureLog log) {
    this.locking = locking;
    this.store = store;
    this.claims = claims;
    this.fills = fills;
    this.lookups = lookups;
    this.fallbacks = fallbacks;
    this.timeouts = timeouts;
    this.prefetches = prefetches;
    this.disposals = disposals;
    this.log = log;
  }

  /**
   * Returns the key's value, from the cache or from a load.
   *
   * @param shared false for a load that joins no other, and that no other joins
   */
  public @Nullable V load(K key, Loader<V> loader, boolean shared) throws Exception {
    Load<K, V> own = newLoad(key);
    Load<K, V> load = lookUp(own, shared, true);
    for (long arrival = own.tagMark; load != own; load = lookUp(own, shared, true)) {
      V value = join(load, loader, true);
      if (!load.task.hasEnded() || load.isCurrentAt(arrival)) {
        return value;
      }
    }
    if (!own.task.hasOutcome()) {
      run(own, loader);
    }
    return own.task.result();
  }

  /** As {@link #load}, without blocking. */
  public CompletableFuture<@Nullable V> loadAsync(K key, Loader.Async<V> loader, boolean shared) {
    Load<K, V> own = newLoad(key);
    own.behindHooks = true;
    Load<K, V> load = lookUp(own, shared, false);
    if (load != own) {
      prefetches.hurry(load);
    } else if (own.task.hasOutcome()) {
      own.task.end();
    } else {
      startAfterHooks(own, loader);
    }
    return timeouts.<@Nullable V>limit(load, load.task.newFuture(), value -> value);
  }

  /** Returns a load that nobody knows of yet, having made sure of stack enough to see it end. */
  public Load<K, V> newLoad(K key) {
    StackReserve.check();
    return new Load<>(fills, store, key);
  }

  /**
   * Returns the key's running load, or else begins this one, which the caller must then {@link
   * #run}. Needs the lock.
   */
  public Load<K, V> joinOrBegin(Load<K, V> own, long now) {
    return joinOrBegin(own, now, false);
  }

  private Load<K, V> joinOrBegin(Load<K, V> own, long now, boolean canRetry) {
    Load<K, V> running = sharedLoad(own, now);
    // A load waits for the key's removal hook, so that hook must not wait for a load. A load from
    // inside the hook stores nothing: the hook may have yet to save the removed value to the
    // source.
    own.nested =
        (running != null && mayWaitForThisThread(running))
            || disposals.isInHookOf(own.key, own.hash);
    if (!own.nested) {
      if (running != null && (canRetry || !mayBeOutdated(running))) {
        return running;
      }
      fills.claimAndShare(own);
    }
    return begin(own, now);
  }

  /** Returns the key's running load, or else queues this one as a prefetch. Needs the lock. */
  public Load<K, V> joinOrQueue(Load<K, V> own, Loader<V> loader, long now) {
    // A prefetch does not wait here, so it may join even the load that it is called from.
    Load<K, V> running = sharedLoad(own, now);
    if (running != null && !mayBeOutdated(running)) {
      return running;
    }
    Prefetches.Job<K, V> job = prefetches.newJob(own, () -> run(own, loader));
    fills.claimAndShare(own);
    prefetches.enqueue(job);
    return own;
  }

  /**
   * Returns the load's result, or the loader's if the load is waiting for this thread.
   *
   * @param anyValue whether another value may stand in for an overdue load. A lease pins no other
   */
  public @Nullable V join(Load<K, V> load, Loader<V> loader, boolean anyValue) throws Exception {
    prefetches.runHereIfQueued(load);
    Task.Wait wait = timeouts.await(load);
    if (wait == Task.Wait.TASK_ENDED) {
      return load.task.result();
    } else if (wait == Task.Wait.TIMED_OUT && anyValue) {
      return timeouts.giveUp(load).value();
    } else if (wait == Task.Wait.TIMED_OUT) {
      throw timeouts.giveUpWithNothing(load);
    }
    Load<K, V> own = newLoad(load.key);
    beginNested(own);
    run(own, loader);
    return own.task.result();
  }

  /** Runs the loader on this thread, and ends the load. */
  public void run(Load<K, V> load, Loader<V> loader) {
    V value = null;
    Throwable failure = null;
    try {
      load.task.enter();
      Task<Void> hooks = fills.runRemovalHooks(load);
      if (hooks != null) {
        // Others wait for this load, so an interrupt of this thread must not fail it.
        hooks.awaitUninterruptibly();
      }
      value = loader.load(load);
    } catch (Throwable thrown) {
      failure = thrown;
    }
    finish(load, value, failure);
  }

  /** Throws unless each load that callers can find is on its way to an end. Needs the lock. */
  public void verify() {
    claims.forEach(
        claim -> {
          Load<K, V> load = claim.load();
          if (load != null) {
            Invariants.check(!load.task.hasOutcome(), "a load is over and can still be joined");
            Invariants.check(!load.task.isOrphaned(), "the thread that ran a load has died");
            Invariants.check(load.job == null || load.job.isQueued(), "a prefetch is in no queue");
          }
        });
  }

  /**
   * Returns another caller's load to wait for, or else the given one. If the cache has a value
   * after all, the given load has that as its outcome, and is not to be run.
   *
   * @param canRetry whether the caller will come again if an eviction by tag outdates the load. One
   *     that does not block cannot, since its loader must start on its own thread
   */
  private Load<K, V> lookUp(Load<K, V> own, boolean shared, boolean canRetry) {
    long now = fills.now();
    locking.lock();
    try {
      return lookUpHeld(own, shared, canRetry, now);
    } finally {
      locking.unlock().run();
    }
  }

  /** As {@link #lookUp}. Needs the lock. */
  Load<K, V> lookUpHeld(Load<K, V> own, boolean shared, boolean canRetry, long now) {
    Load<K, V> load = own;
    own.tagMark = claims.tagEvictions().markToJoin();
    timeouts.retireIfOverdue(own.key, own.hash, now);
    Entry<K, V> entry = lookups.readForLoad(own.key, own.hash, now);
    if (entry != null) {
      own.task.succeed(entry.value());
    } else if (shared) {
      load = joinOrBegin(own, now, canRetry);
    } else {
      fills.claim(own);
      begin(own, now);
    }
    load.handedOut = true;
    return load;
  }

  /** Begins a load that stores nothing, for a caller who would otherwise wait for itself. */
  void beginNested(Load<K, V> own) {
    own.nested = true;
    own.handedOut = true;
    own.began = fills.now();
  }

  private boolean mayWaitForThisThread(Load<K, V> running) {
    return running.task.isRunByThisThread() || (running.behindHooks && disposals.isInAHook());
  }

  private boolean mayBeOutdated(Load<K, V> running) {
    return running.hasBegun() && running.tagMark < claims.tagEvictions().markToJoin();
  }

  /** Returns the key's load whose value other callers may have. A new load displaces any other. */
  private @Nullable Load<K, V> sharedLoad(Load<K, V> sameKey, long now) {
    timeouts.retireIfOverdue(sameKey.key, sameKey.hash, now);
    Load<K, V> load = runningLoad(sameKey);
    return load instanceof Turn ? null : load;
  }

  /** Returns the load that is attached to the key's claim. Needs the lock. */
  @Nullable Load<K, V> runningLoad(Load<K, V> sameKey) {
    Claim<K, Load<K, V>> claim = claims.find(sameKey.key, sameKey.hash);
    Load<K, V> load = claim == null ? null : claim.load();
    if (load != null && load.task.hasEnded()) {
      // It failed without getting the lock, and so could not give its claim back.
      fills.release(load);
      return null;
    }
    return load;
  }

  private Load<K, V> begin(Load<K, V> own, long now) {
    fills.start(own, now);
    own.task.enter();
    return own;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the load's task has the outcome
  private void startAfterHooks(Load<K, V> load, Loader.Async<V> loader) {
    try {
      load.task.leave();
      CompletableFuture<?> hooksDone = load.whenRemovalHookDone();
      if (hooksDone.isDone()) {
        start(load, loader);
      } else {
        hooksDone.whenComplete((done, never) -> start(load, loader));
      }
    } catch (Throwable failure) {
      finish(load, null, failure);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the load's task has the outcome
  private void start(Load<K, V> load, Loader.Async<V> loader) {
    try {
      load.behindHooks = false;
      load.task.enter();
      CompletionStage<? extends @Nullable V> stage = loader.load(load);
      load.task.leave();
      requireNonNull(stage, "The loader returned null instead of a future")
          .whenComplete((value, failure) -> finish(load, value, Loaders.unwrap(failure)));
    } catch (Throwable failure) {
      finish(load, null, failure);
    }
  }

  /** Ends a load whose loader has returned or thrown. If the loader stored, that has ended it. */
  void finish(Load<K, V> load, @Nullable V value, @Nullable Throwable failure) {
    boolean delivered = load.task.hasEnded();
    if (delivered && failure == null) {
      return;
    }
    Runnable hooks = Disposals.EMPTY_BATCH;
    try {
      locking.lock();
      try {
        settle(load, value, failure);
      } finally {
        hooks = locking.unlock();
      }
    } catch (Throwable thrown) {
      load.task.fail(failure == null ? thrown : failure);
    }
    load.task.end();
    if (failure != null && delivered) {
      log.log("storing a value failed", failure);
    } else if (failure != null && !load.task.hasFailed()) {
      fallbacks.logHidden(load, failure);
    }
    hooks.run();
  }

  private void settle(Load<K, V> load, @Nullable V value, @Nullable Throwable failure) {
    if (failure == null) {
      if (load.claim != null) {
        claims.detach(load.claim, load);
      }
      load.succeed(value, 0);
      return;
    }
    Entry<K, V> stale;
    try {
      // The load that a nested one runs inside would store a stand-in as a new value.
      boolean covered = !load.task.hasOutcome() && !load.nested;
      stale = covered ? fallbacks.afterFailure(load, failure) : null;
    } finally {
      fills.release(load);
    }
    if (stale == null) {
      load.task.fail(failure);
    } else {
      load.provedCurrent();
      load.succeed(stale.value(), 0);
    }
  }
}
