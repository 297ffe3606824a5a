package dev.larder.spring;

import dev.larder.Larder;
import org.springframework.cache.Cache;

/**
 * A Spring {@link Cache} that keeps its entries in a {@link Larder}.
 *
 * <p>{@link #putIfAbsent}, {@link #evictIfPresent} and {@link #invalidate} are atomic and take
 * effect at once. Callers that miss a key together with a loader share one load. Keys are never
 * null.
 *
 * <p>Only Larder implements this interface, and later releases may add methods to it.
 */
public interface LarderCache extends Cache {

  /**
   * Returns the cache behind this one, for leases, prefetches and statistics. Calls to it take
   * effect at once, also inside a transaction, and its reads never go to Redis.
   */
  @Override
  Larder<Object, Object> getNativeCache();
}
