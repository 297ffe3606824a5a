package dev.larder.spring.internal.cache;

import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Passes a value that stands in for a load through the cache's decorator, which may have stored it
 * in a form of its own. The lookup is repeated, and the adapter answers it with that value.
 */
final class StandInLookup implements Relay.Looker {
  private final CacheAdapter adapter;
  private final Object key;
  private final @Nullable Object value;
  private boolean taken;

  StandInLookup(CacheAdapter adapter, Object key, @Nullable Object value) {
    this.adapter = adapter;
    this.key = key;
    this.value = value;
  }

  /** Returns the value as the decorator gives it, or null if that asks for another key by now. */
  @Nullable ValueWrapper through(Cache decorator, Object asked) {
    ValueWrapper answer = adapter.relay.looking.during(this, () -> decorator.get(asked));
    return taken ? answer : null;
  }

  @Override
  public @Nullable ValueWrapper lookUp(Object wanted) {
    if (!key.equals(wanted)) {
      return adapter.getFresh(wanted);
    }
    taken = true;
    return new SimpleValueWrapper(value);
  }
}
