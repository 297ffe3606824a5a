package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.internal.Access;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Entry;
import dev.larder.spring.LarderCache;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.util.ClassUtils;

/**
 * Spring's cache contract on top of the engine.
 *
 * <p>A hit is one call to the engine, whose entries are value wrappers. A miss goes to {@link
 * Misses}, and a hit that is due to {@link Renewals}. A {@link #put} here is a change, which voids
 * the key's claim. The put that follows a {@code @Cacheable} miss is not, and goes to a {@link
 * FillingCache} instead.
 */
public sealed class CacheAdapter implements LarderCache permits TransactionAwareAdapter {
  private static final Entry.Factory<Object, Object> ENTRIES = new WrapperEntries();

  final Engine<Object, Object> engine;
  final Access<Object, Object> access;
  final Relay relay = new Relay();
  final Misses misses;
  private final String name;
  private final Tiers tiers;
  private final Renewals renewals;
  private final boolean refreshes;
  private final boolean limitsWaits;
  private volatile Supplier<String> tagScheme = () -> "";
  private volatile List<Object> users = List.of();
  private volatile boolean removed;

  CacheAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    this.name = name;
    this.engine = engine;
    this.access = engine.access();
    this.tiers = new Tiers(access, cacheNullValues);
    this.misses = new Misses(this, access, tiers);
    this.renewals = new Renewals(this, access);
    this.refreshes = access.refreshes();
    this.limitsWaits = access.loadTimeout() != null;
  }

  /** Returns the entry factory that an adapted engine must be built with. */
  public static Entry.Factory<Object, Object> entries() {
    return ENTRIES;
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

  /** Says where to ask for the {@link #tagScheme}. Do so before the cache takes traffic. */
  public final void describeTagsBy(Supplier<String> scheme) {
    tagScheme = scheme;
  }

  /** Returns a text that changes with the way the application tags this cache; empty for not. */
  public final String tagScheme() {
    return tagScheme.get();
  }

  /** Tells whether the cache has {@code refresh-after}. */
  public final boolean refreshes() {
    return refreshes;
  }

  /** Hears that the manager no longer serves this cache, which then leaves its shared tier too. */
  public final void markRemoved() {
    removed = true;
    tiers.shareThrough(null);
  }

  /** Tells whoever keeps this cache to ask the manager for its name again. */
  public final boolean isRemoved() {
    return removed;
  }

  /** Notes who uses this cache. The note is kept here, so that it ends with the cache. */
  public final synchronized void addUser(Object user) {
    users = List.copyOf(Stream.concat(users.stream(), Stream.of(user)).distinct().toList());
  }

  public final boolean hasUser(Object user) {
    return users.contains(user);
  }

  /** Tells whether the cache has a {@code load-timeout}. */
  public final boolean limitsWaits() {
    return limitsWaits;
  }

  /** Tells whether the reader of this hit should {@linkplain Renewals#start refresh} it. */
  public final boolean isDue(ValueWrapper hit) {
    return refreshes && access.isDueForRefresh(WrapperEntries.entryOf(hit));
  }

  /** Returns what starts the cache's reloads. */
  public final Renewals renewals() {
    return renewals;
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
    return hit != null ? hit : misses.lookInTier(key);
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
    Callable<?> source = () -> Sources.call(valueLoader);
    try {
      return cast(
          renewal == null ? misses.load(key, source, rules) : renewal.run(key, source, rules));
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
    return hit != null ? CompletableFuture.completedFuture(hit) : misses.lookInTierAsync(key);
  }

  @Override
  @SuppressWarnings("unchecked") // The caller vouches for the type of what its key holds.
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> valueLoader) {
    EntryRules rules = relay.takeRules();
    Renewal renewal = expectedRenewal();
    if (renewal != null) {
      return (CompletableFuture<T>) renewal.runAsync(key, () -> Sources.start(valueLoader), rules);
    }
    ValueWrapper hit = noticed(getFresh(key));
    return (CompletableFuture<T>)
        (hit != null
            ? CompletableFuture.completedFuture(hit.get())
            : misses.loadAsync(key, () -> Sources.start(valueLoader), rules));
  }

  @Override
  public final void put(Object key, @Nullable Object value) {
    EntryRules rules = relay.takeRules();
    if (relay.fill(key, value)) {
      return;
    }
    EntryRules begun = beginPut(rules);
    EntryOptions options = tiers.optionsOf(Tiers.plain(value), begun);
    if (options == null) {
      evict(key);
    } else {
      change(key, value, options, begun instanceof TaggedPut put ? put : null);
    }
  }

  /** Returns the rules for a put whose value is made from now on, and may come on any thread. */
  final EntryRules beginPut(EntryRules rules) {
    if (rules instanceof TaggedPut || !(rules.hasTags() || access.hasTagger())) {
      return rules;
    }
    // The key may depend on the result, and the application's taggers do not see it.
    return new TaggedPut(rules, access.tagsFor(name), access.tagMark(), pendingTagEvictions());
  }

  /** Returns how many evictions by tag wait for the caller's commit. */
  int pendingTagEvictions() {
    return 0;
  }

  /** Puts a value that replaces whatever is stored or being loaded for the key. */
  void change(Object key, @Nullable Object value, EntryOptions options, @Nullable TaggedPut put) {
    write(key, value, options, put == null ? 0 : put.mark());
  }

  /** Does so now, but only evicts if one of the value's tags was evicted after the mark. */
  final void write(Object key, @Nullable Object given, EntryOptions options, long tagMark) {
    Object value = Tiers.plain(given);
    if (tiers.keeps(value)) {
      access.writeSince(tagMark, key, value, tiers.ttlOf(options), options.tags());
    } else {
      // The null is not kept, but it still ends the value before it.
      engine.remove(key);
    }
  }

  @Override
  public final @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object given) {
    Object value = Tiers.plain(given);
    return (ValueWrapper)
        (tiers.keeps(value)
            ? access.writeIfAbsent(key, value, access.tagsFor(key))
            : access.getFresh(key));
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
      renewals.noteDueHit(hit);
    }
    return hit;
  }

  /** Tells whether this thread is reloading the key, and so must bypass the cache for it. */
  final boolean isRenewing(Object key) {
    return refreshes && renewals.isRunning(key);
  }

  private @Nullable Renewal expectedRenewal() {
    return refreshes ? renewals.takeExpected() : null;
  }

  /** Returns how the caller may store a missing key, or null if it must bypass the cache. */
  @Nullable Isolation isolation(Object key) {
    return Isolation.NONE;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As Spring's contract has it.
  private static <T> @Nullable T cast(@Nullable Object value) {
    return (T) value;
  }
}
