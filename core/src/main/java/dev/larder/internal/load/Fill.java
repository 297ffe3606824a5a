package dev.larder.internal.load;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One caller's share in a key's claim: the right to store the value that it fetches after a miss.
 * Any change to the key voids it. It may be used from any thread.
 *
 * <p>It ends with {@link #complete}, {@link #completeEmpty} or {@link #abandon}. One that never
 * ends does not keep its key, and only the newest 10,000 of a cache stay valid.
 */
public interface Fill<V> {

  /** Waits for the key's removal hook, if that is due or running on another thread. */
  void awaitRemovalHook() throws InterruptedException;

  /** As {@link #awaitRemovalHook}, without blocking. Mostly the future is complete already. */
  CompletableFuture<?> whenRemovalHookDone();

  /** Returns the cache's time, in nanoseconds, at which the fill began. */
  long began();

  /** Returns the cache's time. */
  long now();

  /** Tells whether a value would still be stored. That can change as soon as this returns. */
  boolean isValid();

  /** Counts a call to the source in the statistics. Nothing else does. */
  void countLoad(long nanos, boolean succeeded);

  /**
   * Stores the value, or refuses it if the fill is void or another came first. This is not a
   * change: listeners are not told.
   *
   * @param exactTtl its life without jitter, or null to leave that to the cache's settings
   * @return whether the value was stored
   */
  boolean complete(@Nullable V value, @Nullable Duration exactTtl);

  /** Says that the source answered with nothing to store, which ends the key's expired value. */
  void completeEmpty();

  /** Ends the fill without an answer, unless it has ended. */
  void abandon();
}
