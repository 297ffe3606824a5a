package dev.larder.spring.internal.registry;

import java.util.Map;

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

  /** Returns the key of this feature's {@link #status}, such as {@code snapshot}. */
  String name();

  /**
   * Joins a new cache, which takes no traffic and is not in the {@link CacheRegistry} until every
   * feature has returned. This may do I/O: it runs under no lock, and only callers that want this
   * cache wait. It may run for several caches at once.
   *
   * @throws dev.larder.spring.internal.settings.InvalidSettingException to stop start-up. After any
   *     exception the engine is closed, and the next caller tries again with a new one
   */
  void attach(ManagedCache cache);

  /**
   * Runs once, in reverse order, while the caches still hold their values, unless they never
   * finished starting. Failures are logged.
   */
  default void beforeClose() {}

  /**
   * Returns this feature's state for the cache, for health details and the dashboard, or an empty
   * map if it has no part in it. Values are text, numbers and booleans, and never a cache's keys or
   * values. Put what is wrong, as a sentence, under {@code problem}. This must not block.
   */
  default Map<String, Object> status(ManagedCache cache) {
    return Map.of();
  }
}
