package dev.larder.spring.internal.registry;

import dev.larder.internal.store.ChangeListener;

/**
 * Passes a removed cache's changes, as evictions, to the cache that has its name now. They come
 * from references that were kept, calls that were running and transactions that commit late. The
 * new cache may meanwhile have loaded the very value that such a change outdates.
 */
record Successor(CacheTable table, String name) implements ChangeListener<Object, Object> {

  @Override
  public void removed(Object key) {
    ManagedCache cache = table.find(name);
    if (cache != null) {
      cache.engine().changes().remove(key, this);
    }
  }

  @Override
  public void cleared() {
    ManagedCache cache = table.find(name);
    if (cache != null) {
      cache.engine().changes().clear(this);
    }
  }
}
