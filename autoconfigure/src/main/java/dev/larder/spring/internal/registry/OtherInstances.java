package dev.larder.spring.internal.registry;

import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an operator can learn of Redis, through which instances share changes and values. An
 * optional bean. Its methods may wait a few seconds for Redis, and change nothing there.
 */
public interface OtherInstances {
  OtherInstances NONE = new OtherInstances() {};

  /** What Redis has for a key, from the least to the most that can be said. */
  enum Holding {
    NONE,
    UNKNOWN,
    STALE,
    FRESH
  }

  /**
   * A key's copy in Redis.
   *
   * @param ttlLeft null unless there is one
   */
  record SharedCopy(Holding holding, @Nullable Duration ttlLeft) {
    public static final SharedCopy UNKNOWN = new SharedCopy(Holding.UNKNOWN, null);
  }

  /** Tells whether the cache's changes go to Redis, or for null whether any cache's do. */
  default boolean hearOf(@Nullable ManagedCache cache) {
    return false;
  }

  /** Tells whether a change can name this key. If not, it clears the other instances' cache. */
  default boolean canBeTold(ManagedCache cache, Object key) {
    return false;
  }

  /** Returns what Redis has for each key of a shared cache. */
  default List<SharedCopy> copiesOf(ManagedCache cache, List<Object> keys) {
    return Collections.nCopies(keys.size(), SharedCopy.UNKNOWN);
  }

  /** Waits for Redis to confirm the cache's last clear and these keys' changes. True if it has. */
  default boolean awaitChanges(ManagedCache cache, Collection<Object> keys) {
    return false;
  }

  /** Waits for Redis to confirm the evictions by tag so far. True if it has. */
  default boolean awaitTagEvictions() {
    return false;
  }
}
