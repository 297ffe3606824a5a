package dev.larder.internal.entry;

import dev.larder.internal.order.Occupant;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One write of one key, in 40 bytes. Key, value and deadline never change: a new write makes a new
 * entry. So a reader needs no lock to see them agree, and the Spring adapter can subclass an entry
 * to hand it out as its own value wrapper, which keeps a hit free of allocation.
 */
public class Entry<K, V> extends Occupant {
  private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Entry.class);

  private final K key;
  private final @Nullable V value;
  private final long deadline;
  private int slot;

  /** The next entry in its hash bucket. */
  @SuppressWarnings("UnusedVariable") // through NEXT
  private @Nullable Entry<K, V> next;

  /** Makes an entry, with the key's {@link EntryTable#hash} as it is now. */
  public Entry(K key, int hash, @Nullable V value, long deadline) {
    super(hash);
    this.key = key;
    this.value = value;
    this.deadline = deadline;
  }

  /** Makes an entry of this kind. */
  public static <K, V> Entry<K, V> create(
      K key, int hash, @Nullable V value, long deadline, Kind kind) {
    return switch (kind) {
      case PLAIN -> new Entry<>(key, hash, value, deadline);
      case IDLING -> new Idling<>(key, hash, value, deadline);
      case REFRESHING -> new Refreshing<>(key, hash, value, deadline);
    };
  }

  public final K key() {
    return key;
  }

  /** Returns the end of the TTL, on the cache's clock. */
  public final long deadline() {
    return deadline;
  }

  /** Returns the end of the time to idle, on the cache's clock. */
  public final long idleDeadline() {
    return this instanceof Idling<K, V> idling ? idling.idleDeadline : Clock.NEVER;
  }

  /** Returns the entry's place in the eviction order. */
  public final int slot() {
    return slot;
  }

  /** Sets the slot, before the table publishes the entry and whenever the slots are compacted. */
  public final void placeAt(int slot) {
    this.slot = slot;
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

  /** An entry of a cache that refreshes, which alone pays for these fields. It can idle too. */
  public static class Refreshing<K, V> extends Idling<K, V> {
    /** When a read is to start a reload. Once the entry is stored, a write needs the lock. */
    public volatile long refreshAt = Clock.NEVER;

    /** How many reloads have ended without replacing the entry. Needs the lock. */
    public int vainReloads;

    /** How many are under way. Needs the lock. */
    public int openReloads;

    /** Makes an entry. */
    public Refreshing(K key, int hash, @Nullable V value, long deadline) {
      super(key, hash, value, deadline);
    }
  }

  /** The class of a cache's entries. */
  public enum Kind {
    PLAIN,
    IDLING,
    REFRESHING
  }

  /** Makes a cache's entries. */
  public interface Factory<K, V> {

    /** Returns a new entry of this kind, or of a subclass of it. */
    Entry<K, V> create(K key, int hash, @Nullable V value, long deadline, Kind kind);
  }
}
