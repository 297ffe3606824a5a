package dev.larder.internal.store;

import dev.larder.internal.entry.Tags;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Hears of changes: writes, removals and clears that callers ask for, whether or not the key was in
 * memory. Loads, fills, eviction, expiry and closing are not changes.
 *
 * <p>It is called on the caller's thread under no lock, before the removal hooks run, and must not
 * change the cache. Changes on two threads may be heard in either order. What it throws is only
 * logged, so a listener that cannot record a change, even for lack of memory, must itself see to it
 * that nothing outdated is served.
 */
public interface ChangeListener<K, V> {

  /** Tells whether the changes that are applied with this as their source are other instances'. */
  default boolean speaksForOtherInstances() {
    return false;
  }

  /** The key, or any key for null, is about to change. {@link #settled} follows if this returns. */
  default void changing(@Nullable K key) {}

  /** The key was removed, or written with a value that was refused. */
  void removed(K key);

  /** The key was written, with this TTL or none. By default only the old value's end matters. */
  default void written(K key, @Nullable V value, @Nullable Duration ttl, Tags tags) {
    removed(key);
  }

  /** Every entry with one of these tags was removed. Taking that for a clear is always safe. */
  default void tagsRemoved(Tags tags) {
    cleared();
  }

  /** Every key was removed. */
  void cleared();

  /** The change is over: it has been told, or it failed, or there was nothing to change. */
  default void settled(@Nullable K key) {}
}
