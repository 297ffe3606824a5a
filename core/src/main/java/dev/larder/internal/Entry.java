package dev.larder.internal;

import org.jspecify.annotations.Nullable;

/**
 * One write of one key, in 40 bytes. Key, value and deadline never change: a new write makes a new
 * entry. So a reader needs no lock to see them agree, and the Spring adapter can subclass an entry
 * to hand it out as its own value wrapper, which keeps a hit free of allocation.
 */
public class Entry<K, V> {
  final K key;
  final int hash;
  final @Nullable V value;

  /** The end of the TTL, on the cache's clock. */
  final long deadline;

  /** The entry's place in the eviction order. Set before the table publishes the entry. */
  int slot;

  /** The next entry in its hash bucket. */
  @Nullable Entry<K, V> next;

  /** Makes an entry. */
  public Entry(K key, int hash, @Nullable V value, long deadline) {
    this.key = key;
    this.hash = hash;
    this.value = value;
    this.deadline = deadline;
  }

  /** Returns the value, which is null for a cached null. */
  public final @Nullable V value() {
    return value;
  }

  /** An entry of a cache with a time to idle, which alone pays for the second deadline. */
  public static class Idling<K, V> extends Entry<K, V> {
    volatile long idleDeadline;

    /** Makes an entry. */
    public Idling(K key, int hash, @Nullable V value, long deadline) {
      super(key, hash, value, deadline);
    }
  }

  /** Makes a cache's entries. */
  public interface Factory<K, V> {

    /** Returns a new entry, which is an {@link Idling} one if asked for. */
    Entry<K, V> create(K key, int hash, @Nullable V value, long deadline, boolean idling);
  }
}
