package dev.larder.internal.entry;

import org.jspecify.annotations.Nullable;

/**
 * A value that is ready to be stored: all user code has run on it.
 *
 * @param failure why it could not be weighed, tagged or given a TTL, in which case it will be
 *     refused
 */
public record Offer<K, V>(
    Entry<K, V> entry,
    long weight,
    long now,
    Tags tags,
    @Nullable IllegalArgumentException failure) {

  public void throwIfFailed() {
    if (failure != null) {
      throw failure;
    }
  }
}
