package dev.larder.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One write of one key, in 40 bytes. Key, value and deadline never change: a new write makes a new
 * entry. So a reader needs no lock to see them agree, and the Spring adapter can subclass an entry
 * to hand it out as its own value wrapper, which keeps a hit free of allocation.
 */
public class Entry<K, V> {
  private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Entry.class);

  final K key;
  final int hash;
  final @Nullable V value;

  /** The end of the TTL, on the cache's clock. */
  final long deadline;

  /** The entry's place in the eviction order. Set before the table publishes the entry. */
  int slot;

  /** The next entry in its hash bucket. */
  @SuppressWarnings("UnusedVariable") // through NEXT
  private @Nullable Entry<K, V> next;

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

  @SuppressWarnings("unchecked")
  final @Nullable Entry<K, V> next() {
    return (Entry<K, V>) NEXT.getAcquire(this);
  }

  final void setNext(@Nullable Entry<K, V> entry) {
    NEXT.setRelease(this, entry);
  }

  /** An entry of a cache with a time to idle, which alone pays for the second deadline. */
  public static class Idling<K, V> extends Entry<K, V> {
    private static final VarHandle IDLE_DEADLINE =
        Handles.field(MethodHandles.lookup(), "idleDeadline", long.class);

    volatile long idleDeadline;

    /** Makes an entry. */
    public Idling(K key, int hash, @Nullable V value, long deadline) {
      super(key, hash, value, deadline);
    }

    /** Never moves the deadline back, so a slow reader cannot undo a lease or a later read. */
    final void extendIdleDeadline(long deadline) {
      long current = idleDeadline;
      while (current < deadline && !IDLE_DEADLINE.compareAndSet(this, current, deadline)) {
        current = idleDeadline;
      }
    }
  }

  /** Makes a cache's entries. */
  public interface Factory<K, V> {

    /** Returns a new entry, which is an {@link Idling} one if asked for. */
    Entry<K, V> create(K key, int hash, @Nullable V value, long deadline, boolean idling);
  }
}
