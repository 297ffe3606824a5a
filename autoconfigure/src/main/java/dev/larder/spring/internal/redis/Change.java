package dev.larder.spring.internal.redis;

import java.util.Base64;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A change to one cache, on its way to Redis. Two changes are equal only if they are the same. */
final class Change {
  final String op;

  /** The {@link KeyText}, or empty if the key has none. */
  final String entry;

  /** The key's body, or empty if it has none, so that the others must drop every key. */
  final byte[] key;

  final @Nullable Value value;

  private Change(String op, String entry, byte[] key, @Nullable Value value) {
    this.op = op;
    this.entry = entry;
    this.key = key;
    this.value = value;
  }

  static Change clear() {
    return new Change("clear", "", Bytes.NONE, null);
  }

  static Change evict(String entry, byte[] key) {
    return new Change("evict", entry, key, null);
  }

  Change withValue(Value value) {
    return new Change("put", entry, key, value);
  }

  Change withoutValue() {
    return value == null ? this : evict(entry, key);
  }

  /** Returns what a later change must share with this one to make it needless. */
  String subject() {
    return entry.isEmpty() ? ":" + Base64.getEncoder().encodeToString(key) : entry;
  }

  int size() {
    return entry.length() + key.length + (value == null ? 0 : value.body.length);
  }

  /** What a put writes. */
  static final class Value {
    final byte[] body;
    final Ttl ttl;

    /** Tells whether the local cache still holds this very value. */
    final BooleanSupplier held;

    Value(byte[] body, Ttl ttl, BooleanSupplier held) {
      this.body = body;
      this.ttl = ttl;
      this.held = held;
    }
  }
}
