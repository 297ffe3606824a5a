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

  /** Adds the snapshot's entries, but for the changed keys. */
  Omissions run(SnapshotFile snapshot, Set<Object> changedKeys) throws IOException {
    SavedDeadlines deadlines = new SavedDeadlines(snapshot.header(), cache.settings(), clock);
    boolean samePolicy = Headers.hasPolicyOf(cache, snapshot.header());
    try {
      for (SnapshotEntry entry = snapshot.next(); entry != null; entry = snapshot.next()) {
        if (deadlines.areUnknownFor(entry)) {
          undated++;
        } else if (!offer(entry, changedKeys, deadlines, samePolicy ? entry.frequency() : 0)) {
          break;
        }
      }
      return new Omissions(undecodable, undated, false);
    } catch (HeapFullException stoppedInTime) {
      return new Omissions(undecodable, undated, true);
    }
  }

  /** Returns false once the cache is full. */
  private boolean offer(
      SnapshotEntry entry, Set<Object> changedKeys, SavedDeadlines deadlines, int frequency) {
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
              key,
              value,
              deadlines.ttlLeft(entry),
              deadlines.idleLeft(entry),
              frequency,
              Tags.NONE);
    } catch (Exception loggedByTheCodec) {
      undecodable++;
      return true;
    }
  }
}
