package dev.larder.spring.internal.redis;

import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.codec.KeyBytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns keys and values into the bodies that Redis holds: {@code n} for null, or {@code v}, a mark
 * of the codec and its bytes. The mark keeps one codec from reading what another wrote.
 */
final class Bodies {
  static final int MAX_KEY_BYTES = 64 << 10;
  static final int MAX_VALUE_BYTES = 4 << 20;

  private static final byte NULL = 'n';

  private final CheckedCodec codec;
  private final byte[] mark;

  Bodies(CheckedCodec codec) {
    this.codec = codec;
    String digest = Bytes.digest("SHA-256", codec.name() + "\n" + codec.version());
    this.mark = Bytes.of("v" + digest.substring(0, 8));
  }

  /** Returns the body, or null if the codec refuses the object, which the codec itself logs. */
  byte @Nullable [] encode(@Nullable Object object) {
    if (object == null) {
      return new byte[] {NULL};
    }
    try {
      return Bytes.join(mark, codec.encode(object));
    } catch (Exception e) {
      return null;
    }
  }

  /** Returns what the bytes from this offset on stand for, or null if they cannot be read. */
  @Nullable Decoded decode(byte[] bytes, int from) {
    if (bytes.length == from + 1 && bytes[from] == NULL) {
      return new Decoded(null);
    }
    byte[] encoded = unmarked(bytes, from);
    try {
      return encoded == null ? null : new Decoded(codec.decode(encoded));
    } catch (Exception | Error e) {
      // Whatever Redis holds must cost a caller no more than a miss.
      return null;
    }
  }

  /** Returns the body of a key that is changing, or null if it may not be equal in another JVM. */
  byte @Nullable [] encodeKey(Object key) {
    byte[] encoded = KeyBytes.encode(codec, key);
    return encoded == null ? null : Bytes.join(mark, encoded);
  }

  /** Returns the key, or null if it cannot be read or would equal no other. */
  @Nullable Object decodeKey(byte[] body) {
    byte[] encoded = unmarked(body, 0);
    return encoded == null ? null : codec.decodeKey(encoded);
  }

  /** Returns what follows this codec's mark, or null if the mark is not at that offset. */
  private byte @Nullable [] unmarked(byte[] bytes, int from) {
    int start = from + mark.length;
    return bytes.length >= start && Arrays.equals(bytes, from, start, mark, 0, mark.length)
        ? Arrays.copyOfRange(bytes, start, bytes.length)
        : null;
  }

  record Decoded(@Nullable Object object) {}
}
