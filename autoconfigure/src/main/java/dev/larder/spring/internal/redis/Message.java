package dev.larder.spring.internal.redis;

import java.util.HashMap;
import java.util.Map;

/** One message of the stream. A field that is missing reads as empty. */
final class Message {
  final String id;
  final String prev;
  final String from;
  final String op;
  final String cache;

  /** The key's body. It is empty if the message is about every key. */
  final byte[] key;

  Message(String id, Map<byte[], byte[]> raw) {
    Map<String, byte[]> fields = new HashMap<>();
    raw.forEach((name, value) -> fields.put(Bytes.text(name), value));
    this.id = id;
    prev = Bytes.text(fields.getOrDefault("prev", Bytes.NONE));
    from = Bytes.text(fields.getOrDefault("from", Bytes.NONE));
    op = Bytes.text(fields.getOrDefault("op", Bytes.NONE));
    cache = Bytes.text(fields.getOrDefault("cache", Bytes.NONE));
    key = fields.getOrDefault("key", Bytes.NONE);
  }

  /** Tells whether the message is about every cache. */
  boolean isReset() {
    return op.equals("reset");
  }

  /** Returns the later of two ids, where the empty one comes first. */
  static String later(String a, String b) {
    if (a.isEmpty() || b.isEmpty()) {
      return a + b;
    }
    int order = Long.compareUnsigned(part(a, 0), part(b, 0));
    return (order != 0 ? order : Long.compareUnsigned(part(a, 1), part(b, 1))) >= 0 ? a : b;
  }

  private static long part(String id, int index) {
    return Long.parseUnsignedLong(id.split("-", 2)[index]);
  }
}
