package dev.larder.spring.internal.redis;

import java.util.Base64;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A change to one cache, on its way to Redis. Two changes are equal only if they are the same. */
final class QueuedChange {
  final String op;

  /** The {@link KeyText}, or empty if the key has none. */
  final String entry;

  /** The key's body, or empty if it has none, so that the others must drop every key. */
  final byte[] key;

  final @Nullable Value value;

  /** What a later change must share with this one to make it needless. */
  final String subject;

  private QueuedChange(String op, String entry, byte[] key, @Nullable Value value, String subject) {
    this.op = op;
    this.entry = entry;
    this.key = key;
    this.value = value;
    this.subject = subject;
  }

  static QueuedChange clear() {
    return new QueuedChange("clear", "", Bytes.NONE, null, "");
  }

  /** Evicts a key whose text no unequal key has. */
  static QueuedChange evict(String entry, byte[] key) {
    return new QueuedChange("evict", entry, key, null, entry);
  }

  /** Evicts a key that has no text, or one that other keys may have too. */
  static QueuedChange evictLocal(String entry, byte[] key) {
    String subject = entry + ":" + Base64.getEncoder().encodeToString(key);
    return new QueuedChange("evict", entry, key, null, subject);
  }

  QueuedChange withValue(Value value) {
    return new QueuedChange("put", entry, key, value, subject);
  }

  QueuedChange withoutValue() {
    return value == null ? this : evict(entry, key);
  }

  int size() {
    return subject.length() + key.length + (value == null ? 0 : value.body.length);
  }

  /** Returns how long it keeps a script busy, in bytes. */
  int weight() {
    return subject.length() + key.length + (value == null ? 0 : TagText.weigh(value.body));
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
