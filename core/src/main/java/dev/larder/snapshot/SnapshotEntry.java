package dev.larder.snapshot;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One saved entry, with its key and value as a {@link Codec} wrote them. Arrays are not copied. */
public final class SnapshotEntry {
  /** The deadline of an entry that has none. */
  public static final long NEVER = Long.MAX_VALUE;

  /** The most that a key and its value may take together: 64 MiB. */
  public static final int MAX_BYTES = 64 << 20;

  static final int MAX_TAGS = 1024;
  private static final int MAX_TAG_CHARS = 128 << 10;

  private final byte[] key;
  private final byte @Nullable [] value;
  private final long ttlDeadline;
  private final long idleDeadline;
  private final int frequency;
  private final @Nullable List<String> tags;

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
    this.tags = null;
  }

  private SnapshotEntry(SnapshotEntry entry, List<String> tags) {
    this.key = entry.key;
    this.value = entry.value;
    this.ttlDeadline = entry.ttlDeadline;
    this.idleDeadline = entry.idleDeadline;
    this.frequency = entry.frequency;
    this.tags = tags;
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

  /**
   * Returns the entry's tags, or null if its writer did not know them, as in format version 1. An
   * entry that is known to have none gives an empty list.
   */
  public @Nullable List<String> tags() {
    return tags;
  }

  /**
   * Returns the same entry with these tags.
   *
   * @throws IllegalArgumentException if there are more than 1,024, they have more than 131,072
   *     characters together, or one holds an unpaired surrogate
   */
  public SnapshotEntry withTags(List<String> tags) {
    List<String> copy = List.copyOf(tags);
    long chars = 0;
    for (String tag : copy) {
      chars += tag.length();
      requireWellFormed(tag);
    }
    if (copy.size() > MAX_TAGS || chars > MAX_TAG_CHARS) {
      throw new IllegalArgumentException(
          "The entry has %s tags of %s characters, and the limits are %s and %s"
              .formatted(copy.size(), chars, MAX_TAGS, MAX_TAG_CHARS));
    }
    return new SnapshotEntry(this, copy);
  }

  private static void requireWellFormed(String tag) {
    for (int i = 0; i < tag.length(); ) {
      int codePoint = tag.codePointAt(i);
      if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
        throw new IllegalArgumentException("A tag holds an unpaired surrogate");
      }
      i += Character.charCount(codePoint);
    }
  }
}
