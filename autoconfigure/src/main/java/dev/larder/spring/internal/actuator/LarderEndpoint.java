package dev.larder.spring.internal.actuator;

import dev.larder.internal.Engine;
import dev.larder.internal.advice.Curve;
import dev.larder.internal.advice.DemandAdvisor;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.store.EntryView;
import dev.larder.spring.internal.call.CachedMethods;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.registry.OtherInstances;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.util.StringUtils;

/**
 * Shows and steers the caches. The web and JMX name a cache and know their caller in different
 * ways, so each has an extension that exposes the operations on one cache.
 */
@Endpoint(id = LarderEndpoint.ID, defaultAccess = Access.READ_ONLY)
public class LarderEndpoint {
  static final String ID = "larder";

  /** The id of the endpoint for snapshots, whose package lies above this one. */
  static final String SNAPSHOT_ID = "lardersnapshot";

  private final CacheRegistry registry;
  private final CachedMethods methods;
  private final OtherInstances others;
  private final EntryText text;
  private final Removals removals;

  LarderEndpoint(
      CacheRegistry registry, CachedMethods methods, OtherInstances others, EntryText text) {
    this.registry = registry;
    this.methods = methods;
    this.others = others;
    this.text = text;
    this.removals = new Removals(registry, others, text);
  }

  /** Describes the caches, but of a pattern's only the first few, and their totals. */
  @ReadOperation
  public Map<String, Object> caches() {
    Map<String, Object> caches = new LinkedHashMap<>();
    Roster roster = new Roster(registry);
    for (ManagedCache cache : registry.all()) {
      if (roster.admit(cache, false)) {
        caches.put(cache.name(), summary(cache));
      }
    }
    Map<String, Object> answer = listing(caches);
    roster.addTotalsTo(answer);
    return OperationResponseBody.of(answer);
  }

  /** Describes a page of the caches whose names contain the text. A pattern's come last. */
  Map<String, Object> search(String text, Page page) {
    String wanted = text.toLowerCase(Locale.ROOT);
    List<ManagedCache> found =
        registry.all().stream()
            .filter(cache -> cache.name().toLowerCase(Locale.ROOT).contains(wanted))
            .sorted(Comparator.comparing(cache -> registry.patternOf(cache) != null))
            .toList();
    Map<String, Object> caches = new LinkedHashMap<>();
    found.stream()
        .skip(page.offset())
        .limit(page.limit())
        .forEach(cache -> caches.put(cache.name(), summary(cache)));
    Map<String, Object> answer = listing(caches);
    answer.put("total", found.size());
    answer.putAll(HealthDetails.acrossCaches(registry));
    return answer;
  }

  private Map<String, Object> listing(Map<String, Object> caches) {
    Map<String, Object> fields = new LinkedHashMap<>(Map.of("caches", caches));
    MemoryBudget budget = registry.budget();
    if (budget != null) {
      fields.put("budget", Descriptors.budget(budget));
    }
    return fields;
  }

  /**
   * Describes a cache, with a page of its entries, or of those that show a text that is not blank.
   */
  Map<String, Object> describe(
      String name, Page page, @Nullable String search, Visibility visibility) {
    ManagedCache cache = find(name);
    Map<String, Object> fields = summary(cache);
    fields.putAll(Descriptors.troubles(cache.engine().upkeep().vitals()));
    fields.put("settings", Descriptors.loading(cache.settings()));
    fields.put("methods", methods.of(cache.cache()).stream().map(Descriptors::method).toList());
    fields.put("logger", CacheLogs.loggerName(name, registry.patternOf(cache)));
    fields.putAll(entries(cache.engine(), page, search, new Rows(text, visibility)));
    fields.putAll(Descriptors.curve(curveOf(cache, fields)));
    return fields;
  }

  Map<String, Object> explain(String name, String shownKey, Visibility visibility) {
    return new Explanation(find(name), others, text, visibility).of(shownKey);
  }

  Map<String, Object> clear(String name) {
    return removals.clear(find(name));
  }

  Map<String, Object> evict(String name, String shownKey, Visibility visibility) {
    return removals.evict(find(name), shownKey, visibility);
  }

  /** Evicts from one cache, or from all for null. */
  Map<String, Object> evictTag(@Nullable String name, String shownTag, Visibility visibility) {
    return removals.evictTag(name == null ? null : find(name), shownTag, visibility);
  }

  Map<String, Object> resize(String name, @Nullable String maxWeight) {
    ManagedCache cache = find(name);
    long bound = Parameters.number("maxWeight", maxWeight, -1, Long.MAX_VALUE);
    try {
      cache.engine().resize(bound);
    } catch (IllegalArgumentException beyondTheBudget) {
      String reason = String.valueOf(beyondTheBudget.getMessage());
      throw new InvalidEndpointRequestException(reason, reason, beyondTheBudget);
    }
    return summary(cache);
  }

  private static Map<String, Object> entries(
      Engine<Object, Object> cache, Page page, @Nullable String search, Rows rows) {
    Map<String, Object> fields = new LinkedHashMap<>();
    List<EntryView<Object, Object>> entries;
    if (StringUtils.hasText(search)) {
      Scan scan = Scan.toLook(cache, page.hottestFirst());
      entries = scan.find(rows.showing(search), page.offset(), page.limit() + 1);
      Map<String, Object> progress = scan.describe();
      progress.put("more", entries.size() > page.limit());
      fields.put("scan", progress);
    } else {
      entries = cache.contents().page(page.hottestFirst(), page.offset(), page.limit());
    }
    fields.put("entries", entries.stream().limit(page.limit()).map(rows::of).toList());
    return fields;
  }

  private Map<String, Object> summary(ManagedCache cache) {
    Map<String, Object> fields = Descriptors.fill(cache.engine());
    fields.put("stats", Descriptors.stats(cache.engine().stats()));
    fields.put("features", registry.status(cache));
    return fields;
  }

  /** A share can move at any moment, so its curve is drawn around the one that the answer gives. */
  private static Curve curveOf(ManagedCache cache, Map<String, Object> summary) {
    TrafficObserver observer = cache.engine().contents().observer();
    if (observer instanceof SizeAdvisor advisor) {
      return advisor.curve();
    }
    return observer instanceof DemandAdvisor advisor
            && cache.settings().sizeAdvice()
            && summary.get("maxWeight") instanceof Long share
        ? advisor.curveAround(share)
        : new Curve(List.of(), "The size-advice setting is off for this cache.");
  }

  private ManagedCache find(String name) {
    ManagedCache cache = registry.find(name);
    if (cache == null) {
      throw new UnknownCacheException(name);
    }
    return cache;
  }
}
