package dev.larder.internal.load;

import dev.larder.internal.entry.Offer;
import dev.larder.internal.store.Pin;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Task;
import org.jspecify.annotations.Nullable;

/**
 * A fill that callers wait for, and that leases can be taken on. The fields need the lock.
 *
 * <p>It is <em>shared</em> while it is attached to its key's claim, where other callers find it.
 */
public sealed class Load<K, V> extends ClaimedFill<K, V> permits Turn {
  final Task<V> task = new Task<>();

  /** Whether a caller without a lease gets the value. */
  boolean handedOut;

  /** Set for a load that may not store, because its thread is inside the key's load or hook. */
  boolean nested;

  /**
   * Set until an asynchronous load has seen the end of the removal hooks that it waits for. No
   * thread stands for that wait, so a hook that joined the load would close a circle unnoticed.
   */
  volatile boolean behindHooks;

  /** Set if this is a prefetch. */
  Prefetches.@Nullable Job<K, V> job;

  /** Set if the outcome holds whatever tags were evicted while the load ran. */
  private boolean current;

  private final Store<K, V> store;

  /** A lease on a running load is only counted, and pins the value when it arrives. */
  private int leases;

  private @Nullable Pin<K, V> pin;

  Load(Fills<K, V> fills, Store<K, V> store, K key) {
    super(fills, key);
    this.store = store;
  }

  public void addLease() {
    if (pin == null) {
      leases++;
    } else {
      pin.share();
    }
  }

  /** Takes a lease off, and returns whether nobody is left who waits for the value. */
  public boolean removeLease() {
    if (pin != null) {
      store.unpin(pin);
      return false;
    }
    return --leases == 0 && !handedOut;
  }

  @Override
  boolean mayOffer(@Nullable V value) {
    // A nested load never stores. Its caller keeps the value, unless the caller is a lease: then
    // the value is offered all the same, so that it is refused, and disposed of at the last
    // release.
    if (nested && handedOut) {
      return false;
    }
    if (!task.hasEnded()) {
      // The insert hook and the weigher are still part of the load, should they ask for its key.
      task.enter();
    }
    return super.mayOffer(value);
  }

  @Override
  boolean deliver(Offer<K, V> offer) {
    succeed(offer.entry().value(), offer.weight());
    return handedOut && !task.hasFailed();
  }

  @Override
  void provedCurrent() {
    current |= !task.hasOutcome();
  }

  /**
   * Tells whether a caller who came at this {@link #tagMark} may have the ended load's outcome. One
   * who came after an eviction by tag must not get a value that the eviction was meant for.
   */
  boolean isCurrentAt(long mark) {
    return tagMark >= mark || current || task.hasFailed();
  }

  @Override
  void wakeWaiters() {
    if (task.hasOutcome()) {
      task.end();
    }
  }

  /** Sets the value that the waiters get, unless the load has been cancelled. */
  void succeed(@Nullable V value, long weight) {
    if (!task.hasOutcome()) {
      if (value != null && leases > 0) {
        pin = store.pin(key, hash, value, weight, leases);
      }
      task.succeed(value);
    }
  }

  @Override
  boolean hasBegun() {
    return job == null || job.started;
  }
}
