package dev.larder.snapshot;

import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One saved entry, with its key and value as a {@link Codec} wrote them. Arrays are not copied. */
public final class SnapshotEntry {
  /** The deadline of an entry that has none. */
  public static final long NEVER = Long.MAX_VALUE;

  /** The most that a key and its value may take together: 64 MiB. */
  public static final int MAX_BYTES = 64 << 20;

  // Each bit of an entry's first element announces one more element after the key.
  private static final int VALUE = 1;
  private static final int TTL = 2;
  private static final int IDLE = 4;
  private static final int FREQUENCY = 8;
  private static final int KNOWN_FIELDS = VALUE | TTL | IDLE | FREQUENCY;

  private final byte[] key;
  private final byte @Nullable [] value;
  private final long ttlDeadline;
  private final long idleDeadline;
  private final int frequency;

  /** Makes an entry without deadlines or frequency. A null value is a cached null. */
  public SnapshotEntry(byte[] key, byte @Nullable [] value) {
    this(key, value, NEVER, NEVER, 0);
  }

  /**
   * Makes an entry. Deadlines are in milliseconds since 1970, or {@link #NEVER}.
   *
   * @throws IllegalArgumentException if key and value exceed {@link #MAX_BYTES}, or the frequency
   *     is negative
   */
  public SnapshotEntry(
      byte[] key, byte @Nullable [] value, long ttlDeadline, long idleDeadline, int frequency) {
    long bytes = (long) key.length + (value == null ? 0 : value.length);
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "The entry takes " + bytes + " bytes, and the limit is " + MAX_BYTES);
    }
    if (frequency < 0) {
      throw new IllegalArgumentException("The frequency is negative");
    }
    this.key = key;
    this.value = value;
    this.ttlDeadline = ttlDeadline;
    this.idleDeadline = idleDeadline;
    this.frequency = frequency;
  }

  /** Returns the key's bytes. */
  public byte[] key() {
    return key;
  }

  /** Returns the value's bytes, or null for a cached null. */
  public byte @Nullable [] value() {
    return value;
  }

  /** Returns when the TTL ends, in milliseconds since 1970, or {@link #NEVER}. */
  public long ttlDeadline() {
    return ttlDeadline;
  }

  /** Returns when the entry expires if it is not used, likewise. */
  public long idleDeadline() {
    return idleDeadline;
  }

  /** Returns what the header's policy remembered of the entry's use, or 0. */
  public int frequency() {
    return frequency;
  }

  /** Deadlines are stored as distances from the save, which take fewer bytes. */
  void appendTo(Listpack block, long savedAt) {
    long ttl = ttlDeadline == NEVER ? 0 : Math.subtractExact(ttlDeadline, savedAt);
    long idle = idleDeadline == NEVER ? 0 : Math.subtractExact(idleDeadline, savedAt);
    block.append(
        (value == null ? 0 : VALUE)
            | (ttlDeadline == NEVER ? 0 : TTL)
            | (idleDeadline == NEVER ? 0 : IDLE)
            | (frequency == 0 ? 0 : FREQUENCY));
    block.append(key);
    if (value != null) {
      block.append(value);
    }
    if (ttlDeadline != NEVER) {
      block.append(ttl);
    }
    if (idleDeadline != NEVER) {
      block.append(idle);
    }
    if (frequency != 0) {
      block.append(frequency);
    }
  }

  static SnapshotEntry from(Iterator<Element> block, long savedAt) {
    long fields = block.next().asLong();
    byte[] key = block.next().asBytes();
    byte[] value = (fields & VALUE) == 0 ? null : block.next().asBytes();
    long ttl = (fields & TTL) == 0 ? NEVER : Math.addExact(savedAt, block.next().asLong());
    long idle = (fields & IDLE) == 0 ? NEVER : Math.addExact(savedAt, block.next().asLong());
    int frequency = (fields & FREQUENCY) == 0 ? 0 : Math.toIntExact(block.next().asLong());
    for (int later = Long.bitCount(fields & ~KNOWN_FIELDS); later > 0; later--) {
      block.next();
    }
    return new SnapshotEntry(key, value, ttl, idle, frequency);
  }
}
