package dev.larder.spring.internal.actuator;

import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Engine;
import dev.larder.internal.Vitals;
import dev.larder.internal.advice.Curve;
import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.spring.internal.call.CachedMethods;
import dev.larder.spring.internal.settings.CacheSettings;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * The fields of Actuator's answers. They are maps of text and numbers, so that names, order and
 * formats are the same under Jackson 2 and 3, over JMX, and however an application has set up JSON.
 */
final class Descriptors {

  private Descriptors() {}

  static Map<String, Object> fill(Engine<?, ?> cache) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("policy", word(cache.contents().policy()));
    fields.put("size", cache.size());
    fields.put("weight", cache.weight());
    fields.put("maxWeight", cache.contents().maxWeight());
    fields.put("weightUnit", word(cache.contents().weightUnit()));
    BudgetMember member = cache.contents().member();
    if (member != null) {
      fields.put("budget", share(member));
    }
    return fields;
  }

  static Map<String, Object> budget(MemoryBudget budget) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("max", budget.bytes());
    fields.put("used", budget.used());
    fields.put("caches", budget.members());
    return fields;
  }

  private static Map<String, Object> share(BudgetMember member) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("share", member.share());
    fields.put("fraction", member.fraction());
    fields.put("target", member.target());
    fields.put("floor", member.floor());
    fields.put("resized", member.isFixed());
    putText(fields, "missCost", member.missCost());
    putText(fields, "savedLoadTime", Duration.ofMillis((long) (1_000 * member.savedSeconds())));
    return fields;
  }

  /** Returns those of the settings for expiry and loading that are on. */
  static Map<String, Object> loading(CacheSettings settings) {
    Map<String, Object> fields = new LinkedHashMap<>();
    putText(fields, "ttl", settings.ttl());
    putText(fields, "nullTtl", settings.nullTtl());
    putText(fields, "refreshAfter", settings.refreshAfter());
    putText(fields, "loadTimeout", settings.loadTimeout());
    putText(fields, "staleWhileRevalidate", settings.staleWhileRevalidate());
    putText(fields, "staleIfError", settings.staleIfError());
    if (!settings.staleIfErrorExcept().isEmpty()) {
      fields.put("staleIfErrorExcept", String.join(", ", settings.staleIfErrorExcept()));
    }
    if (settings.clusterSync()) {
      fields.put("clusterSync", true);
    }
    return fields;
  }

  static void putTime(Map<String, Object> fields, String name, @Nullable Duration time) {
    putText(fields, name, time == null ? null : time.truncatedTo(ChronoUnit.MILLIS));
  }

  static void putText(Map<String, Object> fields, String name, @Nullable Object value) {
    if (value != null) {
      fields.put(name, value.toString());
    }
  }

  static Map<String, Object> stats(Stats stats) {
    Map<String, Object> removals = new LinkedHashMap<>();
    for (RemovalCause cause : RemovalCause.values()) {
      removals.put(word(cause), stats.removals(cause));
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("hits", stats.hits());
    fields.put("misses", stats.misses());
    fields.put("hitRatio", stats.hitRatio());
    fields.put("staleHits", stats.staleHits());
    fields.put("puts", stats.puts());
    fields.put("loads", stats.loads());
    fields.put("loadFailures", stats.loadFailures());
    fields.put("staleOnError", stats.staleOnError());
    fields.put("loadTimeouts", stats.loadTimeouts());
    fields.put("refreshes", stats.refreshes());
    fields.put("refreshFailures", stats.refreshFailures());
    fields.put("skippedRefreshes", stats.skippedRefreshes());
    fields.put("loadTime", stats.loadTime().toString());
    fields.put("evictions", stats.evictions());
    fields.put("removals", removals);
    fields.put("skippedPromotions", stats.skippedPromotions());
    fields.put("callbackFailures", stats.callbackFailures());
    fields.put("leasedEntries", stats.leasedEntries());
    fields.put("leasedWeight", stats.leasedWeight());
    return fields;
  }

  /** Returns the engine's troubles with the lengths of its queues, or nothing if it has none. */
  static Map<String, Object> troubles(Vitals vitals) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (!vitals.troubles().isEmpty()) {
      fields.put("troubles", vitals.troubles().stream().map(StringUtils::capitalize).toList());
      fields.put("queues", queues(vitals));
    }
    return fields;
  }

  static Map<String, Object> queues(Vitals vitals) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("waitingDisposals", vitals.waitingDisposals());
    fields.put("waitingDisposalWeight", vitals.waitingDisposalWeight());
    fields.put("sharedLoads", vitals.runningLoads());
    fields.put("openFills", vitals.openFills());
    fields.put("queuedPrefetches", vitals.queuedPrefetches());
    fields.put("queuedEvicterCalls", vitals.queuedEvicterCalls());
    return fields;
  }

  static Map<String, Object> method(CachedMethods.Use use) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("method", use.method());
    String obstacle = use.obstacle();
    fields.put("directHits", obstacle == null);
    if (obstacle != null) {
      fields.put("reason", obstacle);
    }
    return fields;
  }

  static Map<String, Object> curve(Curve curve) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("curve", curve.points().stream().map(Descriptors::point).toList());
    fields.put("curvePolicy", word(Policy.LRU));
    if (curve.reason() != null) {
      fields.put("curveNote", curve.reason());
    }
    return fields;
  }

  private static Map<String, Object> point(Curve.Point point) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("maxWeight", point.maxWeight());
    fields.put("hitRatio", point.hitRatio());
    return fields;
  }

  /** Spells a constant as the settings do. */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
