package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.snapshot.HeapGuard.HeapFullException;
import java.io.IOException;
import java.time.Clock;
import java.util.Set;

/** One pass over a snapshot into a cache, hottest first, until the cache or the heap is full. */
final class Import {

  /**
   * What was left out.
   *
   * @param undecodable entries that the codec refused
   * @param undated entries with a deadline, if the snapshot is from the future
   * @param heapFull whether the colder entries were not read, for want of memory
   */
  record Omissions(long undecodable, long undated, boolean heapFull) {}

  private static final int SAMPLE = 1024;

  private final ManagedCache cache;
  private final CheckedCodec codec;
  private final Clock clock;
  private long undecodable;
  private long undated;

  Import(ManagedCache cache, CheckedCodec codec, Clock clock) {
    this.cache = cache;
    this.codec = codec;
    this.clock = clock;
  }

  /** Adds the snapshot's entries, but for the changed keys and the evicted tags. */
  Omissions run(SnapshotFile snapshot, Set<Object> changedKeys, SavedTags savedTags)
      throws IOException {
    SavedDeadlines deadlines = new SavedDeadlines(snapshot.header(), cache.settings(), clock);
    cache.engine().inspector().restoring(deadlines.sinceSave());
    boolean samePolicy = Headers.hasPolicyOf(cache, snapshot.header());
    long read = 0;
    try {
      for (SnapshotEntry entry = snapshot.next(); entry != null; entry = snapshot.next()) {
        if (read++ == SAMPLE) {
          prepareForTheRest(snapshot);
        }
        Tags tags = savedTags.of(entry);
        int frequency = samePolicy ? entry.frequency() : 0;
        if (deadlines.areUnknownFor(entry)) {
          undated++;
        } else if (tags != null && !offer(entry, changedKeys, deadlines, frequency, tags)) {
          break;
        }
      }
      return new Omissions(undecodable, undated, false);
    } catch (HeapFullException stoppedInTime) {
      return new Omissions(undecodable, undated, true);
    }
  }

  /** Takes the entries so far as a sample of how many are kept, and of what they weigh. */
  private void prepareForTheRest(SnapshotFile snapshot) {
    long saved = Math.min(Headers.entries(snapshot.header()), snapshot.mostEntries());
    cache.engine().contents().expect(saved * cache.engine().size() / SAMPLE);
  }

  /** Returns false once the cache is full. */
  private boolean offer(
      SnapshotEntry entry,
      Set<Object> changedKeys,
      SavedDeadlines deadlines,
      int frequency,
      Tags tags) {
    Object key = codec.decodeKey(entry.key());
    if (key == null) {
      undecodable++;
      return true;
    }
    try {
      byte[] bytes = entry.value();
      if (changedKeys.contains(key) || (bytes == null && !cache.settings().cacheNullValues())) {
        return true;
      }
      Object value = bytes == null ? null : codec.decode(bytes);
      return cache
          .engine()
          .contents()
          .restore(
              key, value, deadlines.ttlLeft(entry), deadlines.idleLeft(entry), frequency, tags);
    } catch (Exception loggedByTheCodec) {
      undecodable++;
      return true;
    }
  }
}
