package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.TagRemoval;
import dev.larder.spring.internal.cache.TagTransactions;
import dev.larder.spring.internal.settings.LarderSettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tags across one context's caches: which caches can have them, and evicting by them. */
public final class CacheTagging {
  private final TagSources sources;
  private final CacheTable table;
  private final Features features;
  private final LarderSettings settings;

  CacheTagging(LarderSettings settings, TagSources sources, CacheTable table, Features features) {
    this.settings = settings;
    this.sources = sources;
    this.table = table;
    this.features = features;
  }

  /**
   * Returns a short text that changes with the expressions and taggers that apply to the cache,
   * which need not exist. It is empty if there are none. The first call walks the beans' methods.
   */
  public String schemeOf(String cache) {
    return sources.schemeOf(cache);
  }

  /**
   * Hears that a method with tags uses the cache. The walk misses some, such as those of a lazy
   * bean that is declared as its interface. What was restored or copied until now was then taken to
   * have no tags, and has to go.
   */
  public void noteUse(String name) {
    ManagedCache cache = table.find(name);
    if (sources.noteUse(name) && cache != null && Caches.outlivesProcess(cache.settings())) {
      cache.engine().changes().discardAll();
    }
  }

  /** Hears that a method is about to run, after which tags may be evicted. */
  public void expectEviction() {
    if (settings.global().transactionAware()) {
      TagTransactions.expectEviction();
    }
  }

  /** Throws an {@link IllegalArgumentException} for a name that can mean no cache. */
  public void requireCaches(Collection<String> names) {
    Set<String> fixed = settings.fixedNames();
    for (String name : names) {
      if (!fixed.isEmpty() && !fixed.contains(name)) {
        throw new IllegalArgumentException(
            "There is no cache " + quote(name) + ". Add it to spring.cache.cache-names.");
      } else if (name.contains("*") && table.find(name) == null) {
        throw new IllegalArgumentException(
            quote(name)
                + " is a pattern, and an eviction by tag takes whole names. Name no cache to reach"
                + " them all.");
      }
    }
  }

  /** Evicts any number of tags from the named caches, or from all if none is named. */
  public void evict(Collection<String> tags, Collection<String> cacheNames) {
    Set<String> caches = namedOrAll(cacheNames);
    for (Tags part : Tags.inParts(tags)) {
      if (settings.global().transactionAware()) {
        TagTransactions.evict(part, caches, () -> evictPart(part, caches));
      } else {
        evictPart(part, caches);
      }
    }
  }

  /** As {@link #evict}, without waiting for a commit. Returns how many entries have left here. */
  public long evictNow(Collection<String> tags, Collection<String> cacheNames) {
    Set<String> caches = namedOrAll(cacheNames);
    return Tags.inParts(tags).stream().mapToLong(part -> evictPart(part, caches)).sum();
  }

  private @Nullable Set<String> namedOrAll(Collection<String> cacheNames) {
    requireCaches(cacheNames);
    return cacheNames.isEmpty() ? null : Set.copyOf(cacheNames);
  }

  private long evictPart(Tags tags, @Nullable Set<String> caches) {
    return features.evictingTags(tags, caches, () -> evictHere(tags, caches));
  }

  private long evictHere(Tags tags, @Nullable Set<String> caches) {
    List<TagRemoval> removals = new ArrayList<>();
    for (ManagedCache cache : table.allOnceMade()) {
      // Another version of the application may have tagged what is in a snapshot or in Redis.
      if ((caches == null || caches.contains(cache.name()))
          && (Caches.outlivesProcess(cache.settings()) || cache.mayHaveTags())) {
        removals.add(cache.engine().access().tagRemoval(tags));
      }
    }
    return TagRemoval.together(removals);
  }
}
