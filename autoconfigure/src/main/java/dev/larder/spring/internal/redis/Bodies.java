package dev.larder.spring.internal.redis;

import dev.larder.snapshot.Codec;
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

  private final Codec codec;
  private final byte[] mark;

  Bodies(Codec codec) {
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
    int start = from + mark.length;
    if (bytes.length < start || !Arrays.equals(bytes, from, start, mark, 0, mark.length)) {
      return null;
    }
    try {
      return new Decoded(codec.decode(Arrays.copyOfRange(bytes, start, bytes.length)));
    } catch (Exception e) {
      return null;
    }
  }

  /** Returns the key, or null if it cannot be read. */
  @Nullable Object decodeKey(byte[] body) {
    Decoded decoded = decode(body, 0);
    return decoded == null ? null : decoded.object();
  }

  record Decoded(@Nullable Object object) {}
}
