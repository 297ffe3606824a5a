package dev.larder.internal.journal;

import dev.larder.internal.entry.Tags;
import org.jspecify.annotations.Nullable;

/**
 * Hears of all that happens in a cache but its hits.
 *
 * <p>It may be called under the cache's lock, in the middle of a change, or on the expiry thread.
 * So it must not throw, wait, write to a log or run a key's code: it can only pass the event on.
 */
public interface Narrator {
  Narrator NONE = new Narrator() {};

  default void missed(Object key) {}

  default void put(Object key) {}

  /** A value has come after this many nanoseconds. It is not stored if a change overtook it. */
  default void fetched(Object key, Origin origin, long nanos, boolean stored) {}

  /** A load has ended without a value: by this failure, or for null with nothing to store. */
  default void fetchedNothing(Object key, long nanos, @Nullable Throwable failure) {}

  /** The key has left, other than by a clear, or its value was turned away. */
  default void left(Object key, Departure.Cause cause) {}

  default void cleared(int entries) {}

  /** The cache has closed. Unlike a clear, that leaves its snapshot and other instances alone. */
  default void closed(int entries) {}

  /** Another instance has changed the key, or any key for null. It need not be in this cache. */
  default void changedElsewhere(@Nullable Object key) {}

  default void tagsEvictedElsewhere(Tags tags) {}
}
