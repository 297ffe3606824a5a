package dev.larder.spring.internal.snapshot;

import dev.larder.internal.store.EntryView;
import dev.larder.snapshot.Codec;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.spring.internal.codec.CheckedCodec;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares a cache's entries with a snapshot's. */
final class Comparison {
  private Comparison() {}

  /** Returns the keys of the entries that the snapshot lacks, or has with another value. */
  static Set<Object> keysThatDiffer(
      Iterable<EntryView<Object, Object>> entries, SnapshotFile snapshot, CheckedCodec codec)
      throws IOException {
    Map<Object, @Nullable Object> unmatched = new HashMap<>();
    for (EntryView<Object, Object> entry : entries) {
      snapshot.requireRoom();
      unmatched.put(entry.key(), entry.value());
    }
    for (SnapshotEntry saved = snapshot.next();
        saved != null && !unmatched.isEmpty();
        saved = snapshot.next()) {
      Object key = codec.decodeKey(saved.key());
      if (unmatched.containsKey(key) && isSame(unmatched.get(key), saved.value(), codec)) {
        unmatched.remove(key);
      }
    }
    return unmatched.keySet();
  }

  /** Goes by bytes, as {@code equals} may look at an id alone. */
  private static boolean isSame(@Nullable Object value, byte @Nullable [] saved, Codec codec) {
    if (value == null || saved == null) {
      return value == null && saved == null;
    }
    try {
      byte[] bytes = codec.encode(value);
      // Another release may write the same value in other bytes.
      return Arrays.equals(bytes, saved) || Arrays.equals(bytes, codec.encode(codec.decode(saved)));
    } catch (Exception loggedByTheCodec) {
      return false;
    }
  }
}
