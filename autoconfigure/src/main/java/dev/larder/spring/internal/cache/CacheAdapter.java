package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.internal.Access;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.Loader;
import dev.larder.internal.load.Turns;
import dev.larder.spring.LarderCache;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ClassUtils;

/**
 * Spring's cache contract on top of the engine.
 *
 * <p>A hit is one call to the engine, whose entries are value wrappers. All that follows a miss is
 * in {@link Miss}. A {@link #put} here is a change, which voids the key's claim. The put that
 * follows a {@code @Cacheable} miss is not, and goes to a {@link FillingCache} instead.
 */
public sealed class CacheAdapter implements LarderCache permits TransactionAwareAdapter {
  final Engine<Object, Object> engine;
  final Relay relay = new Relay();
  private final String name;
  private final Access<Object, Object> access;
  private final Tiers tiers;
  private final boolean refreshes;
  private final boolean limitsWaits;
  private volatile BiConsumer<CacheAdapter, ValueWrapper> dueHits = (cache, hit) -> {};

  CacheAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    this.name = name;
    this.engine = engine;
    this.access = engine.access();
    this.tiers = new Tiers(access, cacheNullValues);
    this.refreshes = access.refreshes();
    this.limitsWaits = access.loadTimeout() != null;
  }

  /** Returns the entry factory that an adapted engine must be built with. */
  public static Entry.Factory<Object, Object> entries() {
    return new WrapperEntries();
  }

  /** Tells whether spring-tx is there, which a transaction-aware cache needs. */
  public static boolean supportsTransactions() {
    return ClassUtils.isPresent(
        "org.springframework.transaction.support.TransactionSynchronizationManager",
        CacheAdapter.class.getClassLoader());
  }

  /** Adapts an engine that was built with {@link #entries}. */
  public static CacheAdapter create(
      String name,
      Engine<Object, Object> engine,
      boolean cacheNullValues,
      boolean transactionAware) {
    return transactionAware
        ? new TransactionAwareAdapter(name, engine, cacheNullValues)
        : new CacheAdapter(name, engine, cacheNullValues);
  }

  /** Puts a tier behind this cache. Do so before the cache takes traffic. */
  public final void shareThrough(SharedTier tier) {
    tiers.shareThrough(tier);
  }

  /** Tells whether the cache has {@code refresh-after}. */
  public final boolean refreshes() {
    return refreshes;
  }

  /** Tells whether the cache has a {@code load-timeout}. */
  public final boolean limitsWaits() {
    return limitsWaits;
  }

  /** Tells whether the reader of this hit should {@link #refresh} it. */
  public final boolean isDue(ValueWrapper hit) {
    return refreshes && access.isDueForRefresh(entry(hit));
  }

  /** Has the listener told, on the reader's thread, of each hit through Spring that is due. */
  public final void onDueHit(BiConsumer<CacheAdapter, ValueWrapper> listener) {
    dueHits = listener;
  }

  /** Runs a reload in the background, unless one is under way. It must end its renewal. */
  public final void refresh(ValueWrapper hit, Consumer<Renewal> reload) {
    Entry<Object, Object> entry = entry(hit);
    Object key = entry.key();
    access.refresh(entry, fill -> reload.accept(new Renewal(this, key, fill)));
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final Larder<Object, Object> getNativeCache() {
    return engine;
  }

  @Override
  public final @Nullable ValueWrapper get(Object key) {
    Relay.Looker caller = relay.looking.get();
    if (caller != null) {
      return caller.lookUp(key);
    }
    ValueWrapper hit = getLocal(key, false);
    if (hit != null) {
      return hit;
    }
    Miss miss = tiers.shared() == null ? null : beginMiss(key);
    if (miss == null) {
      return null;
    }
    ValueWrapper found = miss.lookFurther();
    miss.end();
    return found;
  }

  @Override
  public final <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper hit = get(key);
    Object value = hit == null ? null : hit.get();
    if (value != null && type != null && !ClassUtils.isAssignableValue(type, value)) {
      throw new IllegalStateException(
          "Cache '%s' holds a %s under this key, not a %s"
              .formatted(name, value.getClass().getName(), type.getName()));
    }
    return cast(value);
  }

  @Override
  public final <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    EntryRules rules = relay.takeRules();
    Renewal renewal = expectedRenewal();
    ValueWrapper hit = renewal == null ? noticed(getFresh(key)) : null;
    if (hit != null) {
      return cast(hit.get());
    }
    Callable<?> source = () -> call(valueLoader);
    try {
      return cast(renewal == null ? load(key, source, rules) : renewal.run(key, source, rules));
    } catch (Exception e) {
      throw new ValueRetrievalException(key, valueLoader, e);
    }
  }

  @Override
  public final @Nullable CompletableFuture<?> retrieve(Object key) {
    Relay.Looker caller = relay.looking.get();
    if (caller != null) {
      return caller.lookUpAsync(key);
    }
    ValueWrapper hit = getLocal(key, false);
    if (hit != null) {
      return CompletableFuture.completedFuture(hit);
    }
    Miss miss = tiers.shared() == null ? null : beginMiss(key);
    if (miss == null) {
      return null;
    }
    CompletableFuture<?> found = miss.lookFurtherAsync();
    if (found == null) {
      miss.end();
      return null;
    }
    return found.whenComplete((answer, failure) -> miss.end());
  }

  @Override
  @SuppressWarnings("unchecked") // The caller vouches for the type of what its key holds.
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> valueLoader) {
    EntryRules rules = relay.takeRules();
    Renewal renewal = expectedRenewal();
    if (renewal != null) {
      return (CompletableFuture<T>) renewal.runAsync(key, () -> start(valueLoader), rules);
    }
    ValueWrapper hit = noticed(getFresh(key));
    return (CompletableFuture<T>)
        (hit != null
            ? CompletableFuture.completedFuture(hit.get())
            : loadAsync(key, () -> start(valueLoader), rules));
  }

  @Override
  public final void put(Object key, @Nullable Object value) {
    EntryRules rules = relay.takeRules();
    if (relay.fill(key, value)) {
      return;
    }
    EntryOptions options = tiers.optionsOf(Tiers.plain(value), rules);
    if (options == null) {
      evict(key);
    } else {
      change(key, value, options);
    }
  }

  /** Puts a value that replaces whatever is stored or being loaded for the key. */
  void change(Object key, @Nullable Object given, EntryOptions options) {
    Object value = Tiers.plain(given);
    if (tiers.keeps(value)) {
      access.write(key, value, tiers.ttlOf(options), Tags.NONE);
    } else {
      // The null is not kept, but it still ends the value before it.
      engine.remove(key);
    }
  }

  @Override
  public final @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object given) {
    Object value = Tiers.plain(given);
    return (ValueWrapper)
        (tiers.keeps(value) ? access.writeIfAbsent(key, value, Tags.NONE) : access.getFresh(key));
  }

  @Override
  public void evict(Object key) {
    engine.remove(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return engine.remove(key);
  }

  @Override
  public void clear() {
    engine.clear();
  }

  @Override
  public boolean invalidate() {
    return access.clear();
  }

  @Override
  public final String toString() {
    return "LarderCache '" + name + "'";
  }

  /** Hears that a method is about to run, after which Spring may put or evict. */
  void expectChange() {}

  /** Tells whether an entry can outlive its TTL, so that a miss must say how its source fared. */
  final boolean keepsStale() {
    return access.staleWindows().longest() > 0;
  }

  /** Tells whether a caller can get anything other than the outcome of its own load. */
  final boolean guardsLoads() {
    return limitsWaits || access.staleWindows().ifError() > 0;
  }

  /**
   * Looks in memory, for a caller that fetches the value itself after a miss.
   *
   * @param reportsFailure whether the caller will tell its miss if the source fails
   */
  @Nullable ValueWrapper getLocal(Object key, boolean reportsFailure) {
    if (isRenewing(key)) {
      return null;
    }
    return noticed(
        (ValueWrapper) (reportsFailure ? access.getBeforeFill(key) : access.getEntry(key)));
  }

  /** Returns the key's unexpired entry and counts a hit, or returns null and counts nothing. */
  public @Nullable ValueWrapper getFresh(Object key) {
    return isRenewing(key) ? null : (ValueWrapper) access.getFresh(key);
  }

  private @Nullable ValueWrapper noticed(@Nullable ValueWrapper hit) {
    if (hit != null && isDue(hit)) {
      dueHits.accept(this, hit);
    }
    return hit;
  }

  /**
   * A reload's method may call another that is cached under the same key. That call must bypass the
   * cache, or the old value would be stored as a new one again and again.
   */
  private boolean isRenewing(Object key) {
    Renewal renewal = refreshes ? relay.renewing.get() : null;
    return renewal != null && renewal.isOf(key);
  }

  private @Nullable Renewal expectedRenewal() {
    Renewal renewal = refreshes ? relay.renewing.get() : null;
    return renewal != null && renewal.takeExpected() ? renewal : null;
  }

  /** Returns how the caller may store a missing key, or null if it must bypass the cache. */
  @Nullable Isolation isolation(Object key) {
    return Isolation.NONE;
  }

  /** Claims a key for a caller who fetches its value itself, unless it must bypass the cache. */
  final @Nullable Miss beginMiss(Object key) {
    Isolation isolation = isolationOfMiss(key);
    return isolation == null ? null : miss(key, access.beginFill(key), isolation);
  }

  /**
   * What a caller has after its turn has come: a value, or else a miss of its own.
   *
   * @param miss null too if the caller must bypass the cache
   */
  record Waited(@Nullable ValueWrapper found, @Nullable Miss miss) {}

  /** As {@link #beginMiss}, but first waits, within the load timeout, for an earlier caller. */
  final Waited takeTurn(Object key) {
    Isolation isolation = isolationOfMiss(key);
    if (isolation != null && !isolation.alone()) {
      try {
        Turns.Outcome<Object> turn = access.takeTurn(key);
        Fill<Object> fill = turn.fill();
        return new Waited(
            (ValueWrapper) turn.entry(), fill == null ? null : miss(key, fill, isolation));
      } catch (InterruptedException e) {
        // The method runs, and meets the interrupt as it would without a cache.
        Thread.currentThread().interrupt();
      }
    }
    return new Waited(null, beginMiss(key));
  }

  private @Nullable Isolation isolationOfMiss(Object key) {
    return isRenewing(key) ? null : isolation(key);
  }

  /** As {@link #beginMiss}, for a caller who has not looked, and will replace what is there. */
  final @Nullable Miss beginRefill(Object key) {
    Isolation isolation = isolation(key);
    return isolation == null ? null : miss(key, access.beginRefill(key), isolation);
  }

  private @Nullable Object load(Object key, Callable<?> source, EntryRules rules) throws Exception {
    Isolation isolation = isolationOfMiss(key);
    if (isolation == null) {
      return source.call();
    }
    Loader<Object> loader = fill -> miss(key, fill, isolation).ruledBy(rules).load(source);
    return isolation.alone() ? access.loadAlone(key, loader) : access.load(key, loader);
  }

  private CompletableFuture<?> loadAsync(
      Object key, Supplier<CompletableFuture<?>> source, EntryRules rules) {
    Isolation isolation = isolationOfMiss(key);
    if (isolation == null) {
      return source.get();
    }
    Loader.Async<Object> loader =
        fill -> miss(key, fill, isolation).ruledBy(rules).loadAsync(source);
    return isolation.alone() ? access.loadAloneAsync(key, loader) : access.loadAsync(key, loader);
  }

  final Miss miss(Object key, Fill<Object> fill, Isolation isolation) {
    return new Miss(key, fill, tiers, isolation);
  }

  /** Frees an {@link Error} from Spring's wrapper, so that no stale value hides it. */
  private static @Nullable Object call(Callable<?> loader) throws Exception {
    try {
      return Tiers.plain(loader.call());
    } catch (ThrowableWrapper e) {
      if (e.getOriginal() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  /** Turns a method's failure to return a future into a future that fails with its exception. */
  private static CompletableFuture<?> start(Supplier<? extends CompletableFuture<?>> loader) {
    try {
      return Objects.requireNonNull(loader.get(), "The loader returned null instead of a future")
          .thenApply(Tiers::plain);
    } catch (ThrowableWrapper e) {
      return CompletableFuture.failedFuture(e.getOriginal());
    } catch (RuntimeException | Error e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @SuppressWarnings("unchecked") // See WrapperEntries.
  private static Entry<Object, Object> entry(ValueWrapper hit) {
    return (Entry<Object, Object>) hit;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As Spring's contract has it.
  private static <T> @Nullable T cast(@Nullable Object value) {
    return (T) value;
  }
}
