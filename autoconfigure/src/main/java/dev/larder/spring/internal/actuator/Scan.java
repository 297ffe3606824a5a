package dev.larder.spring.internal.actuator;

import dev.larder.internal.Engine;
import dev.larder.internal.store.EntryView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** One pass over a cache's entries, under no lock, that stops at a limit of work. */
final class Scan {
  static final int MAX_ENTRIES = 100_000;

  /** Entries are matched by their text, and a {@code toString} can take any time. */
  private static final Duration TO_LOOK = Duration.ofSeconds(2);

  private static final Duration TO_EVICT = Duration.ofSeconds(30);

  private final long began = System.nanoTime();
  private final Iterator<EntryView<Object, Object>> entries;
  private final Duration patience;
  private final boolean partial;
  private long scanned;
  private boolean limitReached;

  /**
   * Begins a scan.
   *
   * @param partial whether the cache has more entries than these
   */
  Scan(Iterator<EntryView<Object, Object>> entries, boolean partial, Duration patience) {
    this.entries = entries;
    this.partial = partial;
    this.patience = patience;
  }

  /** Returns a scan that is cheap enough for a page to repeat every few seconds. */
  static Scan toLook(Engine<Object, Object> cache, boolean hottestFirst) {
    boolean partial = cache.size() > MAX_ENTRIES;
    return new Scan(cache.inspector().walk(hottestFirst, MAX_ENTRIES), partial, TO_LOOK);
  }

  /** Returns a scan of all entries, as far as time allows. */
  static Scan toEvict(Engine<Object, Object> cache) {
    return new Scan(cache.contents().export().iterator(), false, TO_EVICT);
  }

  /** Passes over this many matches, and returns the next ones, up to the limit. */
  List<EntryView<Object, Object>> find(
      Predicate<EntryView<Object, Object>> matches, long offset, int limit) {
    List<EntryView<Object, Object>> found = new ArrayList<>();
    long passed = 0;
    while (found.size() < limit) {
      boolean more = entries.hasNext();
      if (!more || System.nanoTime() - began > patience.toNanos()) {
        limitReached = more || partial;
        break;
      }
      scanned++;
      EntryView<Object, Object> entry = entries.next();
      if (matches.test(entry) && passed++ >= offset) {
        found.add(entry);
      }
    }
    return found;
  }

  boolean reachedLimit() {
    return limitReached;
  }

  Map<String, Object> describe() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("scanned", scanned);
    fields.put("limitReached", limitReached);
    return fields;
  }
}
