package dev.larder.spring.internal.cache;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A store behind the local cache. It is asked after a local miss, once a change to the key would
 * void the local copy, and before the source is read. No method throws or fails its future.
 */
public interface SharedTier {

  /** Looks the key up, waiting for at most the tier's timeout. */
  Lookup lookup(Object key);

  /** As {@link #lookup}, without blocking. Completes on a thread that may run user code. */
  CompletableFuture<Lookup> lookupAsync(Object key);

  /** What the tier had and, if it had nothing, the right to fill it. */
  interface Lookup {

    /** Tells whether the tier had the key. */
    boolean found();

    /** Returns what was found, which is null for a cached null. */
    @Nullable Object value();

    /** Returns how long a local copy made now may live, which may be zero or less. */
    Duration ttlLeft();

    /** Offers what the source gave. It never blocks, and need never be called. */
    void fill(@Nullable Object value, Duration ttl);
  }
}
