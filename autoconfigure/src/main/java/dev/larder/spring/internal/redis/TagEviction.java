package dev.larder.spring.internal.redis;

import dev.larder.internal.entry.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The removal of every entry that has one of some tags.
 *
 * @param tags {@link Tags#UNKNOWN} for every tag
 * @param caches their escaped names, or none for all caches
 */
record TagEviction(Tags tags, List<String> caches) {
  /** What stands in for evictions that there was no room to keep. */
  static final TagEviction EVERYTHING = new TagEviction(Tags.UNKNOWN, List.of());

  /** Bounds the work of a script for one eviction, which grows with its tags times its caches. */
  private static final int MAX_CACHES = 256;

  /** About what an object takes besides its text. */
  private static final int OVERHEAD = 60;

  /** Reads the fields of a message. */
  static TagEviction parse(String tags, String caches) {
    return new TagEviction(
        TagText.parse(tags), caches.isEmpty() ? List.of() : List.of(caches.split(" ")));
  }

  boolean covers(String cache) {
    return caches.isEmpty() || caches.contains(cache);
  }

  /** Returns this eviction in parts that each fit one message. */
  List<TagEviction> split() {
    if (caches.size() <= MAX_CACHES) {
      return List.of(this);
    }
    List<TagEviction> parts = new ArrayList<>();
    for (int from = 0; from < caches.size(); from += MAX_CACHES) {
      int to = Math.min(from + MAX_CACHES, caches.size());
      parts.add(new TagEviction(tags, List.copyOf(caches.subList(from, to))));
    }
    return parts;
  }

  /** Returns about how many bytes it takes. */
  int memory() {
    return Stream.concat(tags.list().stream(), caches.stream())
        .mapToInt(text -> OVERHEAD + 2 * text.length())
        .reduce(2 * OVERHEAD, Integer::sum);
  }

  /** Returns how long it keeps a script busy, in bytes. */
  int weight() {
    return memory() + (tags.count() + caches.size()) * TagText.WEIGHT;
  }
}
