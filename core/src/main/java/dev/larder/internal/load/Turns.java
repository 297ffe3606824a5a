package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Task;
import org.jspecify.annotations.Nullable;

/**
 * Has callers who fetch by themselves take turns, so that a source which hangs holds one of their
 * threads for each key and timeout, and not all of them. Each waits for at most one other.
 */
public final class Turns<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final Fills<K, V> fills;
  private final Loads<K, V> loads;
  private final Lookups<K, V> lookups;
  private final Timeouts<K, V> timeouts;

  /**
   * What a caller gets: an entry to serve, or else a fill to fetch under.
   *
   * @param <V> the type of values
   */
  public record Outcome<V>(@Nullable Entry<?, V> entry, @Nullable Fill<V> fill) {}

  public Turns(
      Locking locking,
      Store<K, V> store,
      Fills<K, V> fills,
      Loads<K, V> loads,
      Lookups<K, V> lookups,
      Timeouts<K, V> timeouts) {
    this.locking = locking;
    this.store = store;
    this.fills = fills;
    this.loads = loads;
    this.lookups = lookups;
    this.timeouts = timeouts;
  }

  /** Goes on from a miss that has been counted. */
  public Outcome<V> take(K key) throws InterruptedException {
    StackReserve.check();
    Turn<K, V> own = new Turn<>(fills, store, key);
    Outcome<V> fetch = new Outcome<>(null, own);
    Load<K, V> running = locking.call(() -> joinOrBegin(own));
    if (running == own) {
      return fetch;
    }
    if (running != null && timeouts.await(running) == Task.Wait.TIMED_OUT) {
      return new Outcome<>(timeouts.giveUp(running), null);
    }
    Entry<K, V> entry = locking.call(() -> lookups.lookAgain(key, own.hash, fills.now()));
    return entry != null ? new Outcome<>(entry, null) : new Outcome<>(null, fills.begin(key, true));
  }

  /** Returns the load to wait for, which may be the caller's own, or null if there is no need. */
  private @Nullable Load<K, V> joinOrBegin(Turn<K, V> own) {
    long now = fills.now();
    timeouts.retireIfOverdue(own.key, own.hash, now);
    Load<K, V> running = loads.runningLoad(own);
    if (lookups.canServe(own.key, own.hash, now)) {
      return null;
    }
    if (running != null) {
      // A prefetch that has yet to start would keep this caller waiting for nothing.
      return running.hasBegun() ? running : null;
    }
    return loads.joinOrBegin(own, now);
  }
}
