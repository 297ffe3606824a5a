package dev.larder.snapshot;

import static dev.larder.snapshot.SnapshotEntry.NEVER;

import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of one block, and puts back the names that {@link EntryPacker} took out. A
 * malformed entry gives an unchecked exception, after which the rest of the block is of no use.
 */
final class EntryUnpacker {

  private static final class Name {
    final byte[] bytes;

    /** Decoded at its first use as a tag, so that the block's entries share one string. */
    @Nullable String text;

    Name(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final Listpack.Cursor cursor;
  private final int blockBytes;
  private final int knownFields;
  private final long savedAt;
  private final List<Name> names = new ArrayList<>();

  // The names of the key or value that is being read, and where they go.
  private byte[][] inserts = {};
  private int[] offsets = {};

  EntryUnpacker(Listpack block, int version, long savedAt) {
    this.cursor = block.first();
    this.blockBytes = block.byteSize();
    this.knownFields = Fields.knownIn(version);
    this.savedAt = savedAt;
  }

  boolean hasNext() {
    return cursor.hasElement();
  }

  SnapshotEntry next() {
    long announced = integer();
    long fields = announced & knownFields;
    byte[] key = bytes();
    byte[] value = (fields & Fields.VALUE) == 0 ? null : bytes();
    long ttl = (fields & Fields.TTL) == 0 ? NEVER : deadline();
    long idle = (fields & Fields.IDLE) == 0 ? NEVER : deadline();
    int frequency = (fields & Fields.FREQUENCY) == 0 ? 0 : number(Integer.MAX_VALUE);
    List<String> tags = (fields & Fields.TAGS) == 0 ? null : tags();
    if ((fields & Fields.KEY_NAMES) != 0) {
      key = withNames(key);
    }
    if ((fields & Fields.VALUE_NAMES) != 0) {
      if (value == null) {
        throw new IllegalArgumentException("A cached null has names");
      }
      value = withNames(value);
    }
    for (int unknown = Long.bitCount(announced ^ fields); unknown > 0; unknown--) {
      cursor.next();
    }
    SnapshotEntry entry = new SnapshotEntry(key, value, ttl, idle, frequency);
    return tags == null ? entry : entry.withTags(tags);
  }

  private long deadline() {
    return Math.addExact(savedAt, integer());
  }

  private List<String> tags() {
    String[] tags = new String[number(SnapshotEntry.MAX_TAGS)];
    for (int i = 0; i < tags.length; i++) {
      Name name = name();
      if (name.text == null) {
        name.text = Element.of(name.bytes).asText();
      }
      tags[i] = name.text;
    }
    return List.of(tags);
  }

  private byte[] withNames(byte[] rest) {
    int count = number(Fields.MAX_NAMES);
    if (count > offsets.length) {
      offsets = new int[count];
      inserts = new byte[count][];
    }
    long length = rest.length;
    for (int i = 0; i < count; i++) {
      offsets[i] = number(rest.length);
      inserts[i] = name().bytes;
      length += inserts[i].length;
      if (length > blockBytes || (i > 0 && offsets[i] < offsets[i - 1])) {
        throw new IllegalArgumentException("Names are repeated or out of order");
      }
    }
    byte[] whole = new byte[(int) length];
    int from = 0;
    int to = 0;
    for (int i = 0; i < count; i++) {
      System.arraycopy(rest, from, whole, to, offsets[i] - from);
      to += offsets[i] - from;
      from = offsets[i];
      System.arraycopy(inserts[i], 0, whole, to, inserts[i].length);
      to += inserts[i].length;
    }
    System.arraycopy(rest, from, whole, to, rest.length - from);
    return whole;
  }

  private Name name() {
    int number = number(names.size());
    if (number != Fields.NEW_NAME) {
      return names.get(number - 1);
    }
    Name name = new Name(bytes());
    names.add(name);
    return name;
  }

  private int number(int max) {
    long number = integer();
    if (number < 0 || number > max) {
      throw new IllegalArgumentException("A number is not between 0 and " + max);
    }
    return (int) number;
  }

  private long integer() {
    long integer = cursor.getLong();
    cursor.next();
    return integer;
  }

  private byte[] bytes() {
    byte[] bytes = cursor.getBytes();
    cursor.next();
    return bytes;
  }
}
