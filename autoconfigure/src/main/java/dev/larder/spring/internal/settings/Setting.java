package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Values.oneOf;
import static dev.larder.spring.internal.settings.Values.orNone;
import static dev.larder.spring.internal.settings.Values.orOff;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Policy;
import dev.larder.Weigher;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/**
 * A setting's name and how its value is read. The constants are all the settings that there are.
 *
 * @param parser returns null for a value that turns the setting off
 */
record Setting<T>(String name, Function<String, ? extends @Nullable T> parser) {
  static final Setting<Long> MAX_ENTRIES = new Setting<>("max-entries", Values::bound);
  static final Setting<DataSize> MAX_MEMORY = new Setting<>("max-memory", Values::size);
  static final Setting<Long> MAX_WEIGHT = new Setting<>("max-weight", Values::bound);
  static final Setting<DataSize> MIN_MEMORY = new Setting<>("min-memory", orOff(Values::portion));
  static final Setting<String> WEIGHER = bean("weigher");
  static final Setting<Policy> POLICY = new Setting<>("policy", oneOf(Policy.class));
  static final Setting<Duration> TTL = new Setting<>("ttl", orOff(Quantities::duration));
  static final Setting<Duration> NULL_TTL = window("null-ttl");
  static final Setting<Double> TTL_JITTER = new Setting<>("ttl-jitter", Values::share);
  static final Setting<Duration> TIME_TO_IDLE = window("time-to-idle");
  static final Setting<String> EXPIRY = bean("expiry");
  static final Setting<String> HOOKS = bean("hooks");
  static final Setting<Boolean> CLOSE_ON_REMOVAL = flag("close-on-removal");
  static final Setting<Boolean> CACHE_NULL_VALUES = flag("cache-null-values");
  static final Setting<Duration> SERVE_STALE_ONCE = window("serve-stale-once");
  static final Setting<Duration> STALE_WHILE_REVALIDATE = window("stale-while-revalidate");
  static final Setting<Duration> STALE_IF_ERROR = window("stale-if-error");
  static final Setting<List<String>> STALE_IF_ERROR_EXCEPT =
      new Setting<>("stale-if-error-except", Values::classNames);
  static final Setting<RefreshAfter> REFRESH_AFTER =
      new Setting<>("refresh-after", orOff(RefreshAfter::parse));
  static final Setting<Duration> LOAD_TIMEOUT =
      new Setting<>("load-timeout", orOff(Values::period));
  static final Setting<String> EVICTER = bean("evicter");
  static final Setting<Integer> PREFETCH_CONCURRENCY =
      new Setting<>("prefetch-concurrency", Values::count);
  static final Setting<Boolean> PERSISTENT = flag("persistent");
  static final Setting<ClusterMode> CLUSTER = new Setting<>("cluster", Values::cluster);
  static final Setting<Boolean> CLUSTER_SYNC = new Setting<>("cluster-sync", orNone(Values::flag));
  static final Setting<Boolean> SIZE_ADVICE = flag("size-advice");

  static final Setting<Boolean> ENABLED = flag("enabled");
  static final Setting<Boolean> TRANSACTION_AWARE = flag("transaction-aware");
  static final Setting<Boolean> DIRECT_HITS = flag("direct-hits");
  static final Setting<Long> MAX_CACHES = new Setting<>("max-caches", Values::bound);
  static final Setting<DataSize> MEMORY_BUDGET =
      new Setting<>("memory-budget", orOff(Values::budget));
  static final Setting<Path> DIRECTORY = new Setting<>("snapshot.directory", Values::directory);
  static final Setting<Duration> INTERVAL =
      new Setting<>("snapshot.interval", orOff(Values::period));
  static final Setting<Duration> MAX_AGE = new Setting<>("snapshot.max-age", orOff(Values::period));
  static final Setting<String> VERSION = new Setting<>("snapshot.version", text -> text);
  static final Setting<List<String>> ALLOWED_PACKAGES =
      new Setting<>("serialization.allowed-packages", Values::packages);
  static final Setting<Boolean> CLUSTER_ENABLED = flag("cluster.enabled");
  static final Setting<String> NAMESPACE = new Setting<>("cluster.namespace", text -> text);
  static final Setting<Duration> TIMEOUT = new Setting<>("cluster.timeout", Values::period);
  static final Setting<Duration> MAX_STALENESS =
      new Setting<>("cluster.max-staleness", Values::period);

  static final List<Setting<?>> BOUNDS = List.of(MAX_ENTRIES, MAX_MEMORY, MAX_WEIGHT);

  /** The settings whose elements may each be a property that ends in its index. */
  static final List<Setting<?>> LISTS = List.of(ALLOWED_PACKAGES, STALE_IF_ERROR_EXCEPT);

  /** The settings that name a bean, and what it must implement. */
  static final List<Map.Entry<Setting<String>, Class<?>>> BEAN_TYPES =
      List.of(
          Map.entry(WEIGHER, Weigher.class),
          Map.entry(EXPIRY, Expiry.class),
          Map.entry(HOOKS, Hooks.class),
          Map.entry(EVICTER, Evicter.class));

  /** What stands under {@code larder.defaults} and {@code larder.caches.<name>}. */
  static final List<Setting<?>> PER_CACHE =
      List.of(
          MAX_ENTRIES,
          MAX_MEMORY,
          MAX_WEIGHT,
          MIN_MEMORY,
          WEIGHER,
          POLICY,
          TTL,
          NULL_TTL,
          TTL_JITTER,
          TIME_TO_IDLE,
          EXPIRY,
          HOOKS,
          CLOSE_ON_REMOVAL,
          CACHE_NULL_VALUES,
          SERVE_STALE_ONCE,
          STALE_WHILE_REVALIDATE,
          STALE_IF_ERROR,
          STALE_IF_ERROR_EXCEPT,
          REFRESH_AFTER,
          LOAD_TIMEOUT,
          EVICTER,
          PREFETCH_CONCURRENCY,
          PERSISTENT,
          CLUSTER,
          CLUSTER_SYNC,
          SIZE_ADVICE);

  /** What stands directly under {@code larder}. */
  static final List<Setting<?>> GLOBAL =
      List.of(
          ENABLED,
          TRANSACTION_AWARE,
          DIRECT_HITS,
          MAX_CACHES,
          MEMORY_BUDGET,
          DIRECTORY,
          INTERVAL,
          MAX_AGE,
          VERSION,
          ALLOWED_PACKAGES,
          CLUSTER_ENABLED,
          NAMESPACE,
          TIMEOUT,
          MAX_STALENESS);

  private static Setting<Boolean> flag(String name) {
    return new Setting<>(name, Values::flag);
  }

  private static Setting<Duration> window(String name) {
    return new Setting<>(name, orOff(Values::window));
  }

  private static Setting<String> bean(String name) {
    return new Setting<>(name, orNone(Values::beanName));
  }

  /** Returns the full keys of the settings that have no cache name in them. */
  static List<String> fixedKeys() {
    return Stream.concat(
            GLOBAL.stream().map(setting -> "larder." + setting.name),
            PER_CACHE.stream().map(setting -> "larder.defaults." + setting.name))
        .toList();
  }

  /** Returns the setting with this name, in any spelling. */
  static @Nullable Setting<?> find(List<Setting<?>> among, String name) {
    String normal = Property.normalize(name);
    String unindexed = normal.replaceFirst("\\d+$", "");
    return among.stream()
        .filter(
            setting ->
                Property.normalize(setting.name)
                    .equals(LISTS.contains(setting) ? unindexed : normal))
        .findAny()
        .orElse(null);
  }
}
