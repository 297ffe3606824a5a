package dev.larder.spring.internal.redis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One message of the stream. A field that is missing reads as empty. */
final class Message {
  final String id;
  final String prev;
  final String from;

  /** The {@link KeyText}. It is empty if the key has none. */
  final String entry;

  /** The key's body. It is empty if the message is about every key. */
  final byte[] key;

  /** Null unless the message evicts by tag. */
  final @Nullable TagEviction tagEviction;

  private final String op;
  private final String cache;

  /** The sender of the message before. Release d95b9a6 does not write it. */
  private final String after;

  Message(String id, Map<String, byte[]> fields) {
    this.id = id;
    prev = text(fields, "prev");
    from = text(fields, "from");
    op = text(fields, "op");
    cache = text(fields, "cache");
    entry = text(fields, "entry");
    after = text(fields, "after");
    key = fields.getOrDefault("key", Bytes.NONE);
    String tags = text(fields, "tags");
    tagEviction = tags.isEmpty() ? null : TagEviction.parse(tags, cache);
  }

  /** Takes the fields as a client gives them. */
  static Message of(String id, Map<byte[], byte[]> raw) {
    Map<String, byte[]> fields = new HashMap<>();
    raw.forEach((name, value) -> fields.put(Bytes.text(name), value));
    return new Message(id, fields);
  }

  Position position() {
    return new Position(id, from);
  }

  /** Returns the caches that it is about, or none if it evicts by tag from all. */
  List<String> caches() {
    return tagEviction == null ? List.of(cache) : tagEviction.caches();
  }

  /** Tells whether this message was added right after that one. */
  boolean follows(Position position) {
    return prev.equals(position.id()) && (after.isEmpty() || after.equals(position.sender()));
  }

  /** Tells whether it clears every cache. A tag eviction only looks so, to release d95b9a6. */
  boolean isReset() {
    return op.equals("reset") && tagEviction == null;
  }

  private static String text(Map<String, byte[]> fields, String name) {
    return Bytes.text(fields.getOrDefault(name, Bytes.NONE));
  }
}
