package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.registry.ManagedCache;
import org.jspecify.annotations.Nullable;

/** Ties a snapshot to a place in a log of the changes that other instances make. Optional bean. */
public interface ChangeLog {

  /**
   * Returns how far this cache has followed the log, as short text for the snapshot's header, or
   * null if it follows none. It is asked before the entries are exported, and must not block.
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
