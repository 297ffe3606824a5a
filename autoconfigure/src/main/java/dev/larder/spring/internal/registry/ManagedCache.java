package dev.larder.spring.internal.registry;

import dev.larder.internal.Engine;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.settings.CacheSettings;
import java.util.function.IntSupplier;

/**
 * One of the application's caches, as features see it.
 *
 * @param name the name by which the application asks for it: any text
 * @param settings what the properties say. A customizer or a resize may have changed the engine
 *     since, so ask that for its bound and policy
 * @param engine the cache itself
 * @param cache the engine as Spring sees it
 * @param runningRefreshes tells how many threads are refreshing its entries
 */
public record ManagedCache(
    String name,
    CacheSettings settings,
    Engine<Object, Object> engine,
    CacheAdapter cache,
    IntSupplier runningRefreshes) {

  /** See {@link CacheTagging#schemeOf}. */
  public String tagScheme() {
    return cache.tagScheme();
  }

  /** Returns false only if nothing in the application is known to tag this cache's entries. */
  public boolean mayHaveTags() {
    return !tagScheme().isEmpty();
  }
}
