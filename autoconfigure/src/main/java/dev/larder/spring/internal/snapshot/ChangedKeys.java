package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What some logs say together: a set of keys, or, when in any doubt, all of them. */
final class ChangedKeys {
  /** Bounds the heap that a run of crashes, each with a log of its own, can ask for. */
  private static final int MAX_TOTAL_BYTES = 2 * KeyLogFile.MAX_BYTES;

  private final Codec codec;

  /** Decoded, because equal keys may have different bytes. */
  private final Set<Object> keys = new HashSet<>();

  private long totalBytes;
  private boolean everything;

  ChangedKeys(Codec codec) {
    this.codec = codec;
  }

  /** Adds a log. One that has vanished was deleted because a newer snapshot covers it. */
  void add(Path log, boolean growing) {
    if (everything) {
      return;
    }
    try (InputStream in = Files.newInputStream(log)) {
      byte[] bytes = in.readNBytes(KeyLogFile.MAX_BYTES + 1);
      totalBytes += bytes.length;
      boolean tooLarge = bytes.length > KeyLogFile.MAX_BYTES || totalBytes > MAX_TOTAL_BYTES;
      List<byte[]> encoded = tooLarge ? null : KeyLogFile.parse(bytes, codec, growing);
      everything = encoded == null || !decode(encoded);
    } catch (IOException e) {
      everything = !(e instanceof NoSuchFileException);
    }
  }

  private boolean decode(List<byte[]> encoded) {
    try {
      for (byte[] key : encoded) {
        keys.add(codec.decode(key));
      }
      return true;
    } catch (Exception loggedByTheCodec) {
      return false;
    }
  }

  boolean isEverything() {
    return everything;
  }

  /** Returns the keys, which mean nothing if {@link #isEverything}. */
  Set<Object> keys() {
    return keys;
  }
}
