package dev.larder.spring.internal.cache;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * A cache as one call with {@link EntryRules} sees it, where that needs no {@link FillingCache}: a
 * {@code @CachePut}, a {@code @Cacheable} with {@code sync}, or a reload. Spring's contract has no
 * room for the rules, so they reach the adapter through its {@link Relay}.
 */
public final class RuledCache extends CacheView {
  private final Relay relay;
  private final EntryRules rules;

  private RuledCache(Cache resolved, Relay relay, EntryRules rules) {
    super(resolved);
    this.relay = relay;
    this.rules = rules;
  }

  /**
   * Returns a view that stores by the rules, or the cache itself if they could change nothing.
   *
   * @param adapter what the cache is or decorates, or null if it is another provider's
   */
  @SuppressWarnings("ReferenceEquality")
  public static Cache of(Cache resolved, @Nullable CacheAdapter adapter, EntryRules rules) {
    return adapter == null || rules == EntryRules.NONE
        ? resolved
        : new RuledCache(resolved, adapter.relay, rules);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return relay.ruled(rules, () -> resolved.get(key, valueLoader));
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return relay.ruled(rules, () -> resolved.retrieve(key, valueLoader));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    relay.ruled(
        rules,
        () -> {
          resolved.put(key, value);
          return true;
        });
  }
}
