package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.codec.CheckedCodec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** What some logs say together: some keys and tags, or, when in any doubt, all keys. */
final class ChangedKeys {
  /** Bounds the work that a run of crashes, each with a log of its own, can ask for. */
  private static final int MAX_TOTAL_BYTES = 2 * KeyLogFile.MAX_BYTES;

  /** Fewer bytes than this are no danger to the heap, and not worth a garbage collection. */
  private static final int UNGUARDED_BYTES = 64 << 10;

  private final Volume volume;
  private final CheckedCodec codec;
  private final HeapGuard heap;

  /** Decoded, because equal keys may have different bytes. */
  private final Set<Object> keys = new HashSet<>();

  private final EvictedTags tags = new EvictedTags();
  private int records;
  private long totalBytes;
  private boolean everything;
  private boolean missedALog;

  ChangedKeys(Volume volume, CheckedCodec codec, HeapGuard heap) {
    this.volume = volume;
    this.codec = codec;
    this.heap = heap;
  }

  /** Adds a log's records from an offset on, and returns the offset to go on from next time. */
  long add(Path log, long from, long length, boolean growing) {
    totalBytes += Math.max(0, length - from);
    if (everything || totalBytes > MAX_TOTAL_BYTES) {
      addEverything();
      return 0;
    }
    try (InputStream in = volume.read(log)) {
      return KeyLogFile.read(in, codec, from, growing, this::add);
    } catch (NoSuchFileException deleted) {
      missedALog = true;
    } catch (IOException | RuntimeException | OutOfMemoryError inDoubt) {
      addEverything();
    }
    return 0;
  }

  private void add(KeyLogFile.Kind kind, byte[] bytes) throws IOException {
    if (totalBytes > UNGUARDED_BYTES && records++ % HeapGuard.ENTRIES_PER_CHECK == 0) {
      heap.requireRoom(totalBytes, bytes.length);
    }
    if (kind == KeyLogFile.Kind.TAGS) {
      tags.add(bytes);
      return;
    }
    Object decoded = codec.decodeKey(bytes);
    if (decoded == null) {
      throw new IOException("A key cannot be read");
    }
    keys.add(decoded);
  }

  void addEverything() {
    everything = true;
    keys.clear();
  }

  /** Takes note of a log that was deleted between the listing and the reading. */
  void missALog() {
    missedALog = true;
  }

  boolean missedALog() {
    return missedALog;
  }

  boolean isEverything() {
    return everything;
  }

  /** Returns the keys, which mean nothing if {@link #isEverything}. */
  Set<Object> keys() {
    return keys;
  }

  /** Returns the evictions by tag, likewise. */
  EvictedTags tags() {
    return tags;
  }
}
