package dev.larder.spring.internal.snapshot;

import dev.larder.internal.EntryView;
import dev.larder.internal.InternalLarder;
import dev.larder.snapshot.Codec;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Clock;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One pass over a cache into a snapshot, an entry at a time and under no lock. */
final class Export {
  private final Iterator<EntryView<Object, Object>> entries;
  private final SnapshotWriter writer;
  private final Codec codec;
  private final Clock clock;
  private long written;
  private long skipped;
  private boolean finished;

  Export(
      SnapshotHeader header,
      InternalLarder<Object, Object> engine,
      Codec codec,
      Clock clock,
      OutputStream out)
      throws IOException {
    this.writer = new SnapshotWriter(out, header);
    this.entries = engine.export().iterator();
    this.codec = codec;
    this.clock = clock;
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
    if (entry == null) {
      skipped++;
    } else {
      writer.write(entry);
      written++;
    }
  }

  private @Nullable SnapshotEntry encode(EntryView<Object, Object> view, long now) {
    try {
      Object value = view.value();
      return new SnapshotEntry(
          codec.encode(view.key()),
          value == null ? null : codec.encode(value),
          Snapshotter.deadline(now, view.ttlLeft()),
          Snapshotter.deadline(now, view.idleLeft()),
          view.frequency());
    } catch (Exception tooLargeOrLoggedByTheCodec) {
      return null;
    }
  }

  boolean isFinished() {
    return finished;
  }

  Snapshotter.Counts counts() {
    return new Snapshotter.Counts(written, skipped);
  }
}
