package dev.larder.spring.internal.registry;

import dev.larder.internal.entry.Tags;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Something that joins every cache, such as snapshots, Redis or meters. Features are beans. They
 * are looked up when the first cache is made, and run in {@code @Order}.
 *
 * <p>The caches that {@code spring.cache.cache-names} or an annotation names, and the persistent
 * and clustered ones that the settings name, are made once the singletons exist and before a web
 * server starts. Any other is made by the thread that first asks for it, at any time.
 *
 * <p>When the context closes, the web server stops, then {@link #beforeClose} runs, then the caches
 * are closed. Only after that do connection factories stop and beans, features too, get destroyed.
 */
public interface CacheFeature {
  /** The key in a {@link #status} of what is wrong. */
  String PROBLEM = "problem";

  /** Returns the key of this feature's {@link #status}, such as {@code snapshot}. */
  String name();

  /**
   * Runs at start-up, once the singletons exist and only if Larder serves a cache manager. Until
   * this or {@link #attach} is called a feature does nothing, not even refuse a setting: its bean
   * also exists beside a manager that turns out to be another provider's. Either may come first.
   *
   * @throws dev.larder.spring.internal.settings.InvalidSettingException to stop start-up. Any other
   *     failure is logged
   */
  default void open() {}

  /** Returns the names of caches to make at start-up besides the usual, such as saved ones. */
  default Collection<String> rememberedCaches() {
    return List.of();
  }

  /**
   * Joins a new cache, which takes no traffic and is not in the {@link CacheRegistry} until every
   * feature has returned. This may do I/O: it runs under no lock, and only callers that want this
   * cache wait. It may run for several caches at once.
   *
   * <p>If this throws, the cache goes on without the feature and without any entries that the
   * feature gave it. The failure is logged, and stands in for the feature's {@link #status}.
   *
   * @throws dev.larder.spring.internal.settings.InvalidSettingException to stop start-up
   */
  void attach(ManagedCache cache);

  /**
   * Leaves a cache that is being removed, in reverse order, and ends all that is kept for it, so
   * that a later cache of its name starts empty. The cache is empty by now and stores nothing more,
   * which its listeners have not been told. This may do I/O: only callers that want this name wait.
   * It also runs if {@link #attach} has failed. Failures are logged.
   */
  default void detach(ManagedCache cache) {}

  /**
   * Tells whether the cache could serve wrong values without this feature. If so, and {@link
   * #attach} fails, the cache stores nothing.
   */
  default boolean isNeededBy(ManagedCache cache) {
    return false;
  }

  /**
   * Hears that tags are about to be evicted, so that it can reach caches that this instance has not
   * made. The same {@code Tags} object then goes to each cache that exists or is being made, unless
   * that is only local and cannot have tags. Failures are logged.
   *
   * @param caches their names, or null for all
   * @return what to run once the local evictions are over, however they went
   */
  default Runnable evictingTags(Tags tags, @Nullable Set<String> caches) {
    return () -> {};
  }

  /**
   * Runs once, in reverse order, while the caches still hold their values, unless they never
   * finished starting. Failures are logged.
   */
  default void beforeClose() {}

  /**
   * Returns this feature's state for the cache, for health details and the dashboard, or an empty
   * map if it has no part in it. Values are text, numbers and booleans, and never a cache's keys or
   * values. Put what is wrong, as a sentence, under {@link #PROBLEM}. This must not block.
   */
  default Map<String, Object> status(ManagedCache cache) {
    return Map.of();
  }
}
