package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Setting.BOUNDS;
import static dev.larder.spring.internal.settings.Setting.MAX_ENTRIES;
import static dev.larder.spring.internal.settings.Setting.MAX_MEMORY;
import static dev.larder.spring.internal.settings.Setting.MAX_WEIGHT;
import static dev.larder.spring.internal.settings.Setting.WEIGHER;

import dev.larder.Policy;
import java.time.Duration;
import java.util.List;

/** Lays a cache's own settings over the defaults, and checks that the result makes sense. */
final class Inheritance {
  private static final long DEFAULT_ENTRIES = 10_000;
  private static final int DEFAULT_PREFETCHES = 2;

  private Inheritance() {}

  /** Returns what holds for a cache: each field its own if it has one, and a single bound. */
  static Level merge(Level own, Level defaults) {
    requireOneBound(own);
    requireOneBound(defaults);
    Level inherited = BOUNDS.stream().anyMatch(own::has) ? defaults.without(BOUNDS) : defaults;
    inherited = inherited.without(Setting.LISTS.stream().filter(own::has).toList());
    Level merged = own.over(inherited);
    // A weigher that was written for max-weight does not count bytes.
    boolean inBytes = merged.has(MAX_MEMORY) || sharesBudget(merged);
    boolean fits = merged.has(MAX_WEIGHT) || (inBytes && !defaults.has(MAX_WEIGHT));
    return fits ? merged : own.over(inherited.without(List.of(WEIGHER)));
  }

  /** Returns what a pattern still has to say of a cache that has these settings of its own. */
  static Level leftBy(Level own, Level pattern) {
    requireOneBound(pattern);
    boolean weigherFits =
        !own.has(MAX_ENTRIES) && !(own.has(MAX_MEMORY) && pattern.has(MAX_WEIGHT));
    Level left = pattern.without(own.fields());
    return weigherFits ? left : left.without(List.of(WEIGHER));
  }

  /** The budget stands behind the defaults, as what a cache gets for want of a bound. */
  static boolean sharesBudget(Level level) {
    return level.get(Setting.MEMORY_BUDGET) != null && BOUNDS.stream().noneMatch(level::has);
  }

  private static void requireOneBound(Level level) {
    List<Property> bounds = BOUNDS.stream().filter(level::has).map(level::property).toList();
    if (bounds.size() > 1) {
      Property first = bounds.get(0);
      throw bounds
          .get(1)
          .invalid(
              "A cache has one bound, and "
                  + first.key()
                  + " sets another ("
                  + first.origin()
                  + ").",
              "Keep one of max-entries, max-memory and max-weight.");
    }
  }

  static CacheSettings resolve(Level level) {
    boolean counted = !level.has(MAX_MEMORY) && !level.has(MAX_WEIGHT) && !sharesBudget(level);
    return new CacheSettings(
        counted ? level.get(MAX_ENTRIES, DEFAULT_ENTRIES) : null,
        level.get(MAX_MEMORY),
        level.get(MAX_WEIGHT),
        sharesBudget(level) ? level.get(Setting.MIN_MEMORY) : null,
        level.get(WEIGHER),
        level.get(Setting.POLICY, Policy.LRU),
        level.get(Setting.TTL),
        level.get(Setting.NULL_TTL),
        level.get(Setting.TTL_JITTER, 0.0),
        level.get(Setting.TIME_TO_IDLE),
        level.get(Setting.EXPIRY),
        level.get(Setting.HOOKS),
        level.get(Setting.CLOSE_ON_REMOVAL, false),
        level.get(Setting.CACHE_NULL_VALUES, true),
        level.get(Setting.SERVE_STALE_ONCE),
        level.get(Setting.STALE_WHILE_REVALIDATE),
        level.get(Setting.STALE_IF_ERROR),
        level.getAll(Setting.STALE_IF_ERROR_EXCEPT),
        level.get(Setting.REFRESH_AFTER),
        level.get(Setting.LOAD_TIMEOUT),
        level.get(Setting.EVICTER),
        level.get(Setting.PREFETCH_CONCURRENCY, DEFAULT_PREFETCHES),
        level.get(Setting.PERSISTENT, false),
        level.get(Setting.CLUSTER, ClusterMode.NONE),
        level.get(Setting.CLUSTER_SYNC, false),
        level.get(Setting.SIZE_ADVICE, true));
  }

  /** Refuses settings that contradict each other. The subject names their cache in messages. */
  static void check(Level level, String subject, GlobalSettings global) {
    CacheSettings cache = resolve(level);
    if (cache.maxWeight() != null && cache.weigher() == null) {
      throw level
          .property(MAX_WEIGHT)
          .invalid(
              "There is a max-weight but no weigher for " + subject + ".",
              "Set weigher to the name of a dev.larder.Weigher bean, or use max-entries or max-memory.");
    }
    if (cache.maxEntries() != null && cache.weigher() != null) {
      throw unusedWeigher(level, subject);
    }
    if (cache.closeOnRemoval() && (cache.persistent() || cache.cluster() == ClusterMode.SHARED)) {
      String other = cache.persistent() ? "persistent" : "cluster: shared";
      throw level
          .property(Setting.CLOSE_ON_REMOVAL)
          .invalid(
              "Both close-on-removal and "
                  + other
                  + " hold for "
                  + subject
                  + ", but a value that must be closed cannot be copied out of the process.",
              "Turn one of the two off.");
    }
    if (cache.cluster() != ClusterMode.NONE && cache.ttl() == null) {
      throw level
          .property(Setting.CLUSTER)
          .invalid(
              "There is no ttl for "
                  + subject
                  + ". A clustered cache needs one, as the limit on a value whose eviction was lost.",
              "Set a ttl beside it, as in ttl: 10m.");
    }
    if (cache.persistent() && global.snapshot().directory() == null) {
      throw level
          .property(Setting.PERSISTENT)
          .invalid(
              "There is nowhere to save " + subject + ".",
              "Set larder.snapshot.directory to a directory that outlives the process.");
    }
    checkRefresh(level, cache, subject);
    checkClusterSync(level, cache, subject);
  }

  private static void checkRefresh(Level level, CacheSettings cache, String subject) {
    Duration age = cache.refreshAfter() == null ? null : cache.refreshAfter().age();
    if (age != null && cache.ttl() != null && age.compareTo(cache.ttl()) >= 0) {
      Property ttl = level.property(Setting.TTL);
      throw level
          .property(Setting.REFRESH_AFTER)
          .invalid(
              "Entries of "
                  + subject
                  + " would expire before their refresh: refresh-after is not below "
                  + ttl.key()
                  + " ("
                  + ttl.origin()
                  + ").",
              "Set refresh-after below the ttl, to a percentage as in 80%, or to none.");
    }
  }

  private static void checkClusterSync(Level level, CacheSettings cache, String subject) {
    if (cache.clusterSync() && cache.cluster() != ClusterMode.SHARED) {
      throw level
          .property(Setting.CLUSTER_SYNC)
          .invalid(
              "There is no cluster: shared for "
                  + subject
                  + ", so another instance's value could never reach it.",
              "Set cluster: shared for it, or cluster-sync: false.");
    }
    if (cache.clusterSync() && cache.loadTimeout() == null) {
      throw level
          .property(Setting.CLUSTER_SYNC)
          .invalid(
              "There is no load-timeout for "
                  + subject
                  + ". With cluster-sync it needs one, as the limit on the wait for another instance.",
              "Set a load-timeout beside it, as in load-timeout: 2s.");
    }
  }

  static InvalidSettingException unusedWeigher(Level level, String subject) {
    return level
        .property(WEIGHER)
        .invalid(
            "The weigher would never be asked, because entries are counted for " + subject + ".",
            "Set max-weight or max-memory beside it, in place of any max-entries, or remove it.");
  }
}
