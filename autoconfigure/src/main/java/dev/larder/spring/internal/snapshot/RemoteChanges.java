package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.registry.ManagedCache;
import org.jspecify.annotations.Nullable;

/**
 * The changes that other instances of a cluster make, in order. A snapshot stores its position
 * among them, so that a restored cache can drop what has changed since. An optional bean.
 */
public interface RemoteChanges {

  /**
   * Returns how far this cache has applied the changes, as short text for the snapshot's header, or
   * null if it is not clustered. It is asked before the entries are exported, and must not block.
   */
  @Nullable String position(ManagedCache cache);

  /**
   * Drops from a restored cache what has changed since the position, or else clears it. It runs
   * before the cache takes traffic, may take a few seconds, and does not throw.
   *
   * @return false if it cleared the cache
   */
  boolean catchUp(ManagedCache cache, @Nullable String position);
}
