package dev.larder.spring.internal.actuator;

import dev.larder.Stats;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Chooses the caches that one answer names. A pattern can have thousands, so only its first few are
 * named, and all are added up. Any other cache is always named.
 */
final class Roster {
  static final int NAMED_PER_PATTERN = 20;

  private static final class Totals {
    long caches;
    long troubled;
    long size;
    long hits;
    long misses;
  }

  private final CacheRegistry registry;
  private final Map<String, Totals> byPattern = new TreeMap<>();

  Roster(CacheRegistry registry) {
    this.registry = registry;
  }

  /** Counts the cache, and tells whether to name it. Those in trouble have places of their own. */
  boolean admit(ManagedCache cache, boolean troubled) {
    String pattern = registry.patternOf(cache);
    if (pattern == null) {
      return true;
    }
    Totals totals = byPattern.computeIfAbsent(pattern, any -> new Totals());
    Stats stats = cache.engine().stats();
    totals.caches++;
    totals.size += cache.engine().size();
    totals.hits += stats.hits();
    totals.misses += stats.misses();
    return (troubled ? ++totals.troubled : totals.caches - totals.troubled) <= NAMED_PER_PATTERN;
  }

  /** Adds the field {@code patterns} to the answer, if any cache has one. */
  void addTotalsTo(Map<String, Object> answer) {
    Map<String, Object> patterns = new LinkedHashMap<>();
    byPattern.forEach((pattern, totals) -> patterns.put(pattern, describe(totals)));
    if (!patterns.isEmpty()) {
      answer.put("patterns", patterns);
    }
  }

  private static Map<String, Object> describe(Totals totals) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("caches", totals.caches);
    fields.put("size", totals.size);
    fields.put("hits", totals.hits);
    fields.put("misses", totals.misses);
    if (totals.troubled > 0) {
      fields.put("troubled", totals.troubled);
    }
    return fields;
  }
}
