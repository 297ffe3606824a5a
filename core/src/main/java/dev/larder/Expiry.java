package dev.larder;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Gives each entry a TTL of its own.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Expiry<K, V> {

  /** Returns the life after this write: null for the cache's TTL, zero or less for expired. */
  @Nullable Duration ttl(K key, V value);

  /** As {@link #ttl}, for a null result that Spring caches. By default the cache's TTL applies. */
  default @Nullable Duration ttlOfNull(K key) {
    return null;
  }
}
