package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.support.Task;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Takes the values that have left a cache to its removal hook, and closes them. The methods here do
 * nothing, which serves a cache with neither; {@link DisposalQueue} serves the others.
 *
 * <p>A value is <em>staged</em> before it leaves, which can fail, and <em>committed</em> after,
 * which cannot. What one hold of the lock has committed is its <em>batch</em>, which runs after the
 * release.
 */
public interface Disposals<K, V> {
  /** The batch of a hold that has nothing to dispose of. */
  Runnable EMPTY_BATCH = () -> {};

  /** Stands for hooks that are done already. */
  CompletableFuture<?> DONE = CompletableFuture.completedFuture(null);

  Disposals<?, ?> NONE = new Disposals<>() {};

  @SuppressWarnings("unchecked") // It looks at no key or value.
  static <K, V> Disposals<K, V> none() {
    return (Disposals<K, V>) NONE;
  }

  // These need the lock.

  /**
   * Allocates what it takes to dispose of the value.
   *
   * @param handedOut whether the value goes to a caller, who must not find it closed
   */
  default void stage(
      K key, int hash, V value, long weight, RemovalCause cause, boolean handedOut) {}

  /** Makes the staged values due. Those that are never committed are forgotten with the hold. */
  default void commit() {}

  /** If the hooks are behind, gives the batch work that slows the writer of this new value. */
  default void chargeFor(K key, int hash, long weight) {}

  /** Hears of the cache's bound, a share of which may wait for disposal. */
  default void setBound(long maxWeight) {}

  /** Returns the batch, which must be run once the lock is released. It never throws. */
  default Runnable takeBatch() {
    return EMPTY_BATCH;
  }

  /** As {@link #takeBatch}, but running it only passes the work to background threads. */
  default Runnable takeBatchForBackground() {
    return EMPTY_BATCH;
  }

  /** Tells whether this thread is inside the key's removal hook. */
  default boolean isInHookOf(K key, int hash) {
    return false;
  }

  /** Tells whether this thread is inside any key's removal hook. */
  default boolean isInAHook() {
    return false;
  }

  /** Looks after the work that was left to the background. Called once a tick. */
  default void review() {}

  /** Returns the number of values that wait for disposal. */
  default long count() {
    return 0;
  }

  /** Returns their weight. */
  default long weight() {
    return 0;
  }

  /** Throws unless the books agree, and every due disposal has someone to do it. */
  default void verify() {}

  // These take the lock themselves.

  /** Runs the key's due hooks, or returns the task of the thread that is at it. */
  default @Nullable Task<Void> runHooksOf(K key, int hash) {
    return null;
  }

  /** Returns a future that completes after the key's due hooks, and sees that they run. */
  default CompletableFuture<?> whenHooksDone(K key, int hash) {
    return DONE;
  }

  /** Does the disposals that wait for a background thread, which may never come. */
  default void runBacklog() {}
}
