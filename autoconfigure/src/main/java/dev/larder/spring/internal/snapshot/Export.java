package dev.larder.spring.internal.snapshot;

import dev.larder.internal.store.EntryView;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotWriter;
import dev.larder.spring.internal.codec.CheckedCodec;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Clock;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One pass over a cache into a snapshot, an entry at a time and under no lock. */
final class Export {

  /**
   * What an export did with the entries.
   *
   * @param unencodable those that the codec refused, or that are too large
   * @param modifiedKeys those whose key was modified after it was stored
   * @param modifiedKeyType the class of one such key
   */
  record Totals(
      long written, long unencodable, long modifiedKeys, @Nullable String modifiedKeyType) {}

  private final Iterator<EntryView<Object, Object>> entries;
  private final SnapshotWriter writer;
  private final CheckedCodec codec;
  private final Clock clock;
  private long written;
  private long unencodable;
  private long modifiedKeys;
  private @Nullable String modifiedKeyType;
  private boolean finished;

  Export(
      SnapshotHeader header,
      Iterable<EntryView<Object, Object>> entries,
      CheckedCodec codec,
      Clock clock,
      OutputStream out)
      throws IOException {
    this.writer = new SnapshotWriter(out, header);
    this.entries = entries.iterator();
    this.codec = codec;
    this.clock = clock;
  }

  /** Writes all that is left. */
  Totals run() throws IOException {
    while (!finished) {
      step();
    }
    return new Totals(written, unencodable, modifiedKeys, modifiedKeyType);
  }

  /** Writes the next entry, or the end mark. */
  void step() throws IOException {
    // Read before the entry's time left is, so that a pause in between cannot lengthen its life.
    long now = clock.millis();
    if (!entries.hasNext()) {
      finished = true;
      writer.finish();
      return;
    }
    SnapshotEntry entry = encode(entries.next(), now);
    if (entry != null) {
      writer.write(entry);
      written++;
    }
  }

  /** Returns null for an entry that is skipped, and counts it. */
  private @Nullable SnapshotEntry encode(EntryView<Object, Object> view, long now) {
    try {
      byte[] key = codec.encodeKey(view.key());
      // A modified key would come back as another key, with this one's value. It is checked after
      // it is encoded, as its owner may be modifying it just now.
      if (view.keyChanged()) {
        modifiedKeys++;
        modifiedKeyType = view.key().getClass().getTypeName();
        return null;
      } else if (key == null) {
        unencodable++;
        return null;
      }
      Object value = view.value();
      return new SnapshotEntry(
          key,
          value == null ? null : codec.encode(value),
          SavedDeadlines.deadline(now, view.ttlLeft()),
          SavedDeadlines.deadline(now, view.idleLeft()),
          view.frequency());
    } catch (Exception | StackOverflowError tooLargeOrLoggedByTheCodec) {
      unencodable++;
      return null;
    }
  }

  boolean isFinished() {
    return finished;
  }
}
