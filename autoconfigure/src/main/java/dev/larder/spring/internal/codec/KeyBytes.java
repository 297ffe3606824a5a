package dev.larder.spring.internal.codec;

import org.jspecify.annotations.Nullable;

/**
 * Encodes the key of a change once for all its listeners. The snapshot's log and Redis both need
 * the bytes, and are told one after the other on the caller's thread.
 *
 * <p>A listener that calls {@link #encode} must call {@link #forget} when the change has settled,
 * since the caller may then modify the key.
 */
public final class KeyBytes {
  private static final ThreadLocal<@Nullable Memo> CURRENT = new ThreadLocal<>();

  private KeyBytes() {}

  /** As {@link CheckedCodec#encodeKey}. The array is shared, so it must not be modified. */
  @SuppressWarnings("ReferenceEquality") // Only the very same object is the same change's key.
  public static byte @Nullable [] encode(CheckedCodec codec, Object key) {
    Memo current = CURRENT.get();
    if (current == null || current.key != key || current.codec != codec) {
      current = new Memo(codec, key, codec.encodeKey(key));
      CURRENT.set(current);
    }
    return current.bytes;
  }

  /** Drops what this thread has encoded. */
  public static void forget() {
    CURRENT.remove();
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Memo(CheckedCodec codec, Object key, byte @Nullable [] bytes) {}
}
