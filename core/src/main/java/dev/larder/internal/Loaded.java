package dev.larder.internal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A loader's result.
 *
 * @param value what the callers get
 * @param exactTtl its life without jitter, or null to leave that to the cache's settings
 * @param store false to share the value among the waiters and leave it at that: no hook hears of it
 */
public record Loaded<V>(@Nullable V value, @Nullable Duration exactTtl, boolean store) {

  /** Returns a result to be stored as the cache's settings say. */
  public static <V> Loaded<V> of(@Nullable V value) {
    return new Loaded<>(value, null, true);
  }

  /** Returns a result that is not to be stored. */
  public static <V> Loaded<V> unstored(@Nullable V value) {
    return new Loaded<>(value, null, false);
  }
}
