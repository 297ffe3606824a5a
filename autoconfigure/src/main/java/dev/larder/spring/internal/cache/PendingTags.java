package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tags that one transaction will evict at its commit. Caches go by name, and null is all. */
final class PendingTags {
  private final Map<@Nullable String, Set<String>> byCache = new HashMap<>();
  private final Map<@Nullable String, Long> applied = new HashMap<>();
  private int count;

  void add(Tags tags, @Nullable Set<String> caches) {
    count++;
    for (String cache : each(caches)) {
      byCache.computeIfAbsent(cache, unused -> new HashSet<>()).addAll(tags.list());
    }
  }

  /** Returns how many evictions have been added. */
  int count() {
    return count;
  }

  boolean concern(String cache) {
    return byCache.containsKey(null) || byCache.containsKey(cache);
  }

  /** Tells whether the commit will remove an entry with these tags. */
  boolean overlap(String cache, Tags tags) {
    return tags.isUnknown()
        ? concern(cache)
        : tags.list().stream().anyMatch(tag -> has(null, tag) || has(cache, tag));
  }

  /** Hears that the commit has made one of the evictions. */
  void countApplied(@Nullable Set<String> caches) {
    each(caches).forEach(cache -> applied.merge(cache, 1L, Long::sum));
  }

  /** Returns how many evictions the commit has made in the cache so far. */
  long appliedTo(String cache) {
    return applied.getOrDefault(null, 0L) + applied.getOrDefault(cache, 0L);
  }

  private boolean has(@Nullable String cache, String tag) {
    return byCache.getOrDefault(cache, Set.of()).contains(tag);
  }

  private static Set<? extends @Nullable String> each(@Nullable Set<String> caches) {
    return caches == null ? Collections.<@Nullable String>singleton(null) : caches;
  }
}
