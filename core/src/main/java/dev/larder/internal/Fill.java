package dev.larder.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The right to store the value that a caller fetches after a miss. Any change to the key voids it.
 * It need never be completed: only the newest 10,000 keys of a cache keep theirs.
 */
public interface Fill<V> {

  /** Waits for the key's removal hook, if that is due or running on another thread. */
  void awaitRemovalHook() throws InterruptedException;

  /** As {@link #awaitRemovalHook}, without blocking. Mostly the future is complete already. */
  CompletableFuture<?> whenRemovalHookDone();

  /**
   * Stores the value, or refuses it if the fill is void or another fill came first. This is not a
   * change: listeners are not told.
   *
   * @param exactTtl its life without jitter, or null to leave that to the cache's settings
   * @return whether the value was stored
   */
  boolean complete(@Nullable V value, @Nullable Duration exactTtl);
}
