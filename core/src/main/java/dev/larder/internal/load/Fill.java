package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Tags;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One caller's share in a key's claim: the right to store the value that it fetches after a miss.
 * Any change to the key voids it. It may be used from any thread.
 *
 * <p>It ends with {@link #complete}, {@link #completeWithCopy}, {@link #completeEmpty}, {@link
 * #fail} or {@link #abandon}. One that never ends does not keep its key, and only the newest 10,000
 * of a cache stay valid.
 */
public interface Fill<V> {

  // Before the source is called.

  /** Waits for the key's removal hook, if that is due or running on another thread. */
  void awaitRemovalHook() throws InterruptedException;

  /** As {@link #awaitRemovalHook}, without blocking. Mostly the future is complete already. */
  CompletableFuture<?> whenRemovalHookDone();

  /**
   * Adds an expired value from elsewhere, for the stale windows to use, unless the key has one or
   * its source has answered since. The fill stays valid.
   *
   * @param ttlLeft zero or less
   */
  void keepStale(@Nullable V value, Duration ttlLeft, Tags tags);

  /** Returns the cache's time, in nanoseconds, at which the fill began. */
  long began();

  /** Returns the cache's time. */
  long now();

  /** Tells whether a value could be stored at this moment. */
  boolean isValid();

  /** As {@link #isValid}, for a value with these tags, none of which may have been evicted. */
  boolean isValidWith(Tags tags);

  /** Returns the tags that the cache gave the key, on the thread that made the fill. */
  Tags tags();

  /**
   * Tells whether the fill is overdue or a refresh, and another try for its key has begun since.
   */
  boolean isLate();

  /** Tells whether the fill reloads an entry that is still fresh, with nobody waiting. */
  boolean isRefresh();

  /**
   * Begins a call to the source, on the thread that makes it. Only such a call counts as a load.
   *
   * @param since the cache's time from which it is timed
   */
  SourceCall beginCall(long since);

  // While the value is on its way.

  /**
   * Gives up waiting, since the load timeout has passed. The fill stays valid for a late value.
   *
   * @return the entry that stands in
   * @throws dev.larder.LoadTimeoutException if there is none
   */
  Entry<?, V> timeOut();

  /**
   * Ends one caller's future as {@link #timeOut} says, unless it ends within the load timeout from
   * now. A publisher may be subscribed to long after its miss.
   *
   * @param adapt makes the future's result of a value that stands in
   * @return the same future
   */
  <T extends @Nullable Object> CompletableFuture<T> limit(
      CompletableFuture<T> waiter, Function<@Nullable V, T> adapt);

  /** Lets go the callers who wait for this one's turn, if it is one. The fill stays valid. */
  default void endTurn() {}

  // The end.

  /**
   * Stores the value, or refuses it if the fill is void or another came first. This is not a
   * change: listeners are not told.
   *
   * @param exactTtl its life without jitter, or null to leave that to the cache's settings
   * @param tags what it has besides {@link #tags()}. If one was evicted since, it is refused
   * @return whether the value was stored
   */
  boolean complete(@Nullable V value, @Nullable Duration exactTtl, Tags tags);

  /**
   * As {@link #complete}, for a value that has spent part of its life elsewhere.
   *
   * @param ttl all of its life, which says when it is due for a refresh; null if not known
   * @param tags all that it has
   */
  boolean completeWithCopy(@Nullable V value, Duration ttlLeft, @Nullable Duration ttl, Tags tags);

  /** Says that the source answered with nothing to store, which ends the key's older value. */
  void completeEmpty();

  /**
   * Says that the source has failed, and returns the expired entry that stands in, if any. A {@link
   * Loader} throws instead.
   */
  @Nullable Entry<?, V> fail(Throwable failure);

  /** As {@link #fail}, for a caller who may try again: if nothing stands in, it stays valid. */
  @Nullable Entry<?, V> failAttempt(Throwable failure);

  /** Ends the fill without an answer, unless it has ended. */
  void abandon();
}
