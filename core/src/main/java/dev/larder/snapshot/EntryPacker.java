package dev.larder.snapshot;

import static dev.larder.snapshot.SnapshotEntry.NEVER;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.listpack.Listpack;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Packs entries into one block.
 *
 * <p>A <i>name</i> is a run of bytes that many entries repeat: a tag, or a class's name inside a
 * key or value. The block holds it where it first occurs, and after that only its number. No block
 * refers to another, so a damaged one costs only its own entries.
 */
final class EntryPacker {

  /** Bytes without their names, and for each name the offset in those where it goes back in. */
  private static final class Shortened {
    final List<ByteBuffer> names;
    final int[] offsets;
    final byte[] rest;

    Shortened(byte[] bytes, int[] bounds) {
      if (bounds.length == 0) {
        names = List.of();
        offsets = bounds;
        rest = bytes;
        return;
      }
      requireAscending(bounds, bytes.length);
      offsets = new int[Math.min(bounds.length / 2, Fields.MAX_NAMES)];
      names = new ArrayList<>(offsets.length);
      byte[] kept = new byte[bytes.length];
      int length = 0;
      int from = 0;
      for (int i = 0; i < bounds.length && names.size() < offsets.length; i += 2) {
        ByteBuffer name = ByteBuffer.wrap(bytes, bounds[i], bounds[i + 1] - bounds[i]);
        // A repeat stays in place, so that a reader can refuse what grows longer than its block.
        if (!names.contains(name)) {
          System.arraycopy(bytes, from, kept, length, bounds[i] - from);
          length += bounds[i] - from;
          from = bounds[i + 1];
          offsets[names.size()] = length;
          names.add(name);
        }
      }
      System.arraycopy(bytes, from, kept, length, bytes.length - from);
      rest = Arrays.copyOf(kept, length + bytes.length - from);
    }
  }

  private final Listpack block = new Listpack();
  private final Map<ByteBuffer, Integer> numbers = new HashMap<>();
  private final long savedAt;
  private @Nullable ByteBuffer firstName;

  EntryPacker(long savedAt) {
    this.savedAt = savedAt;
  }

  /** Adds the entry whole, or throws before it adds anything. */
  void add(SnapshotEntry entry, int[] keyNames, int[] valueNames) {
    byte[] bytes = entry.value();
    List<String> tags = entry.tags();
    Shortened key = new Shortened(entry.key(), keyNames);
    Shortened value = new Shortened(bytes == null ? new byte[0] : bytes, valueNames);
    long ttl = distanceTo(entry.ttlDeadline());
    long idle = distanceTo(entry.idleDeadline());
    block.append(
        (bytes == null ? 0 : Fields.VALUE)
            | (entry.ttlDeadline() == NEVER ? 0 : Fields.TTL)
            | (entry.idleDeadline() == NEVER ? 0 : Fields.IDLE)
            | (entry.frequency() == 0 ? 0 : Fields.FREQUENCY)
            | (tags == null ? 0 : Fields.TAGS)
            | (key.names.isEmpty() ? 0 : Fields.KEY_NAMES)
            | (value.names.isEmpty() ? 0 : Fields.VALUE_NAMES));
    block.append(key.rest);
    if (bytes != null) {
      block.append(value.rest);
    }
    if (entry.ttlDeadline() != NEVER) {
      block.append(ttl);
    }
    if (entry.idleDeadline() != NEVER) {
      block.append(idle);
    }
    if (entry.frequency() != 0) {
      block.append(entry.frequency());
    }
    if (tags != null) {
      block.append(tags.size());
      tags.forEach(tag -> appendName(ByteBuffer.wrap(tag.getBytes(UTF_8))));
    }
    appendNamesOf(key);
    appendNamesOf(value);
  }

  /** Deadlines are stored as distances from the save, which take fewer bytes. */
  private long distanceTo(long deadline) {
    return deadline == NEVER ? 0 : Math.subtractExact(deadline, savedAt);
  }

  private static void requireAscending(int[] bounds, int length) {
    boolean sound = bounds.length % 2 == 0 && bounds[0] >= 0 && bounds[bounds.length - 1] <= length;
    for (int i = 1; i < bounds.length; i++) {
      sound &= bounds[i - 1] <= bounds[i];
    }
    if (!sound) {
      throw new IllegalArgumentException(
          "Names need a start and an end each, in ascending order and within the bytes");
    }
  }

  private void appendNamesOf(Shortened bytes) {
    if (!bytes.names.isEmpty()) {
      block.append(bytes.names.size());
      for (int i = 0; i < bytes.names.size(); i++) {
        block.append(bytes.offsets[i]);
        appendName(bytes.names.get(i));
      }
    }
  }

  private void appendName(ByteBuffer name) {
    // Comparing is quicker than hashing, and in many caches each entry has the same one name.
    Integer number = name.equals(firstName) ? Integer.valueOf(1) : numbers.get(name);
    if (number != null) {
      block.append(number);
      return;
    }
    // A copy, as the caller may reuse its array.
    byte[] bytes = new byte[name.remaining()];
    name.get(name.position(), bytes);
    ByteBuffer copy = ByteBuffer.wrap(bytes);
    if (numbers.isEmpty()) {
      firstName = copy;
    }
    numbers.put(copy, numbers.size() + 1);
    block.append(Fields.NEW_NAME).append(bytes);
  }

  boolean isEmpty() {
    return block.size() == 0;
  }

  int byteSize() {
    return block.byteSize();
  }

  /** Returns the block's listpack, and begins the next block. */
  byte[] drain() {
    byte[] bytes = block.toByteArray();
    block.clear();
    numbers.clear();
    firstName = null;
    return bytes;
  }
}
