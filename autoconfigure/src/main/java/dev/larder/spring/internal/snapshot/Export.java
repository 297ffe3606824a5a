package dev.larder.spring.internal.snapshot;

import dev.larder.internal.store.EntryView;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotWriter;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.codec.Encoded;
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
  private final boolean tagged;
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
    this.tagged = !Headers.tagScheme(header).isEmpty();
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
    write(entries.next(), now);
  }

  /** Writes the entry, or counts it as skipped. */
  private void write(EntryView<Object, Object> view, long now) throws IOException {
    Encoded key;
    Encoded value;
    SnapshotEntry entry;
    try {
      key = codec.encodeKeyWithNames(view.key());
      // A modified key would come back as another key, with this one's value. It is checked after
      // it is encoded, as its owner may be modifying it just now.
      if (view.keyChanged()) {
        modifiedKeys++;
        modifiedKeyType = view.key().getClass().getTypeName();
        return;
      } else if (key == null) {
        unencodable++;
        return;
      }
      Object cached = view.value();
      value = cached == null ? null : codec.encodeWithNames(cached);
      entry =
          new SnapshotEntry(
              key.bytes(),
              value == null ? null : value.bytes(),
              SavedDeadlines.deadline(now, view.ttlLeft()),
              SavedDeadlines.deadline(now, view.idleLeft()),
              view.frequency());
    } catch (Exception | StackOverflowError tooLargeOrLoggedByTheCodec) {
      unencodable++;
      return;
    }
    if (tagged || !view.tags().isEmpty()) {
      entry = SavedTags.attach(view.tags(), entry);
    }
    writer.write(entry, key.names(), value == null ? Encoded.NO_NAMES : value.names());
    written++;
  }

  boolean isFinished() {
    return finished;
  }
}
