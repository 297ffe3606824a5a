package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.Lease;
import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Lookups.OnMiss;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The cache. This class is a switchboard; each job has a piece of its own.
 *
 * <p><b>Reads take no lock.</b> A hit ({@link Hits}) finds an immutable {@link Entry} in the {@link
 * EntryTable}, compares its deadline with a horizon ({@link Lifetimes}), and appends its slot to
 * the {@link ReadLog}.
 *
 * <p><b>Everything else happens under one lock</b>, in the {@link Store}. Taking the lock replays
 * the log, so there is one true order, and a write has evicted by the time that it returns.
 *
 * <p><b>User code runs before or after that lock</b>, never under it. {@link Intake} weighs a value
 * beforehand, a loader runs between two holds ({@link Loads}), and what a hold displaced goes to
 * the hooks afterwards ({@link Disposals}).
 *
 * <p><b>Lock order:</b> the store's lock, then at most one of the monitors of {@link Disposals},
 * {@link Ticker} and the traffic observer. Nothing is waited for while any of them is held.
 */
final class Engine<K, V> implements InternalLarder<K, V> {
  private final Store<K, V> store;
  private final Lifetimes lifetimes;
  private final Hits<K, V> hits;
  private final Intake<K, V> intake;
  private final Writes<K, V> writes;
  private final Lookups<K, V> lookups;
  private final Prefetches<K, V> prefetches;
  private final Loads<K, V> loads;
  private final Leases<K, V> leases;
  private final Inventory<K, V> inventory;
  private final Sweeper<K, V> sweeper;
  private final Ticker ticker;
  private final WeightUnit unit;

  Engine(EngineBuilder<K, V> settings) {
    unit = settings.unit;
    ticker = new Ticker(settings.background, this::tick);
    store = new Store<>(settings, ticker::start);
    lifetimes = store.lifetimes;
    hits = new Hits<>(store);
    intake = new Intake<>(settings, store);
    writes = new Writes<>(store, intake);
    lookups = new Lookups<>(store, settings.staleWindows());
    prefetches = new Prefetches<>(store, settings.background, settings.prefetchConcurrency);
    loads = new Loads<>(store, intake, lookups, prefetches);
    EvicterCalls<K, V> evicter = new EvicterCalls<>(store, settings.evicter);
    leases = new Leases<>(store, lookups, loads, prefetches, evicter);
    inventory = new Inventory<>(store, intake);
    sweeper = new Sweeper<>(store, settings.background);
    if (store.sampler.observer() != null) {
      ticker.start();
    }
  }

  @Override
  public @Nullable Entry<K, V> getEntry(K key) {
    int hash = EntryTable.hash(key);
    Entry<K, V> entry = hits.read(key, hash);
    if (entry != null) {
      return entry;
    }
    if (store.find(key, hash) == null) {
      store.recordMiss(hash);
      return null;
    }
    return store.locked(() -> lookups.read(key, OnMiss.RETURN));
  }

  @Override
  public @Nullable Entry<K, V> getFresh(K key) {
    return hits.read(key, EntryTable.hash(key));
  }

  @Override
  public @Nullable V get(K key) {
    return valueOf(getEntry(key));
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Entry<K, V> entry = getFresh(key);
    if (entry != null) {
      return entry.value;
    }
    try {
      return loads.load(key, Loads.adapt(key, loader), OnMiss.LOAD_SHARED);
    } catch (Exception e) {
      throw Loads.unchecked(e);
    }
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    requireNonNull(loader, "The loader must not be null");
    return loadAsync(
        key,
        () ->
            requireNonNull(loader.apply(key), "The loader returned null instead of a future")
                .thenApply(Loads::<V>storedUnlessNull));
  }

  @Override
  public @Nullable V load(K key, Callable<Loaded<V>> loader) throws Exception {
    Entry<K, V> entry = getFresh(key);
    return entry != null ? entry.value : loads.load(key, loader, OnMiss.LOAD_SHARED);
  }

  @Override
  public @Nullable V loadAlone(K key, Callable<Loaded<V>> loader) throws Exception {
    return loads.load(key, loader, OnMiss.LOAD_ALONE);
  }

  @Override
  public CompletableFuture<@Nullable V> loadAsync(
      K key, Supplier<? extends CompletionStage<Loaded<V>>> loader) {
    Entry<K, V> entry = getFresh(key);
    return entry != null
        ? CompletableFuture.completedFuture(entry.value)
        : loads.loadAsync(key, loader, OnMiss.LOAD_SHARED);
  }

  @Override
  public CompletableFuture<@Nullable V> loadAloneAsync(
      K key, Supplier<? extends CompletionStage<Loaded<V>>> loader) {
    return loads.loadAsync(key, loader, OnMiss.LOAD_ALONE);
  }

  @Override
  public Fill<V> beginFill(K key) {
    StackReserve.check();
    return new TicketedFill<>(store, intake, key);
  }

  @Override
  public @Nullable V peek(K key) {
    return valueOf(peekEntry(key));
  }

  @Override
  public boolean containsKey(K key) {
    return peekEntry(key) != null;
  }

  @Override
  public void put(K key, V value) {
    putOrThrow(key, value, null);
  }

  @Override
  public void put(K key, V value, Duration ttl) {
    long nanos = Clock.nanos(requireNonNull(ttl, "The TTL must not be null"));
    putOrThrow(key, value, Duration.ofNanos(intake.jittered(nanos)));
  }

  @Override
  public void write(K key, @Nullable V value, @Nullable Duration exactTtl) {
    writes.put(intake.prepareOrLog(key, value, exactTtl), true);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return valueOf(writes.putIfAbsent(key, checked(value), true));
  }

  @Override
  public @Nullable Entry<K, V> writeIfAbsent(K key, @Nullable V value) {
    return writes.putIfAbsent(key, value, false);
  }

  @Override
  public @Nullable Duration ttlFor(K key, @Nullable V value) {
    return intake.ttlFor(key, value);
  }

  @Override
  public boolean remove(K key) {
    return writes.remove(key, null);
  }

  @Override
  public boolean remove(K key, @Nullable ChangeListener<K, V> source) {
    return writes.remove(key, source);
  }

  @Override
  public void clear() {
    writes.clear(null);
  }

  @Override
  public boolean clear(@Nullable ChangeListener<K, V> source) {
    return writes.clear(source);
  }

  @Override
  public void discardAll() {
    store.runLocked(() -> store.clear(RemovalCause.EXPLICIT));
  }

  @Override
  public void voidLoads() {
    store.runLocked(store.pending::invalidateAll);
  }

  @Override
  public void addListener(ChangeListener<K, V> listener) {
    writes.addListener(listener);
  }

  @Override
  public @Nullable Lease<V> lease(K key) {
    return leases.lease(key);
  }

  @Override
  public Lease<V> lease(K key, Function<? super K, ? extends V> loader) {
    return leases.lease(key, Loads.adapt(key, loader));
  }

  @Override
  public Lease<V> prefetch(K key, Function<? super K, ? extends V> loader) {
    return leases.prefetch(key, Loads.adapt(key, loader));
  }

  @Override
  public List<K> keys() {
    List<K> keys = new ArrayList<>();
    inventory.forEachFresh((key, value) -> keys.add(key));
    return keys;
  }

  @Override
  public List<V> values() {
    List<V> values = new ArrayList<>();
    forEach((key, value) -> values.add(value));
    return values;
  }

  @Override
  public void forEach(BiConsumer<? super K, ? super V> action) {
    inventory.forEachFresh(
        (key, value) -> {
          if (value != null) {
            action.accept(key, value);
          }
        });
  }

  @Override
  public List<EntryView<K, V>> page(boolean hottestFirst, long offset, int limit) {
    return inventory.page(hottestFirst, offset, limit);
  }

  @Override
  public Iterable<EntryView<K, V>> export() {
    return inventory.export();
  }

  @Override
  public boolean restore(
      K key,
      @Nullable V value,
      @Nullable Duration ttlLeft,
      @Nullable Duration idleLeft,
      int frequency) {
    return inventory.restore(key, value, ttlLeft, idleLeft, frequency);
  }

  @Override
  public long size() {
    return store.locked(store::size);
  }

  @Override
  public long weight() {
    return store.locked(() -> store.order().weight());
  }

  @Override
  public long maxWeight() {
    return store.locked(store::bound);
  }

  @Override
  public void resize(long maxWeight) {
    EngineBuilder.checkBound(maxWeight);
    store.runLocked(() -> store.resize(maxWeight));
  }

  @Override
  public long modifications() {
    return store.locked(store::modifications);
  }

  @Override
  public Stats stats() {
    return store.locked(store::stats);
  }

  @Override
  public Policy policy() {
    return store.policy;
  }

  @Override
  public WeightUnit weightUnit() {
    return unit;
  }

  @Override
  public @Nullable TrafficObserver observer() {
    return store.sampler.observer();
  }

  @Override
  public void setServing(boolean serving) {
    lifetimes.setServing(serving);
  }

  @Override
  public void maintain() {
    sweeper.sweepHere();
  }

  @Override
  public void close() {
    List<Flight<K, V>> cancelled;
    List<Runnable> disposals;
    store.lock();
    try {
      store.close();
      cancelled = prefetches.cancelAll();
    } finally {
      disposals = store.unlock();
    }
    ticker.stop();
    cancelled.forEach(Flight::end);
    disposals.forEach(Runnable::run);
    store.disposals.runUnclaimed();
  }

  /** Returns the store, for tests that check its structure. */
  Store<K, V> store() {
    return store;
  }

  private void tick() {
    sweeper.tick();
  }

  private @Nullable Entry<K, V> peekEntry(K key) {
    Entry<K, V> entry = store.find(key);
    return entry != null && lifetimes.isServable(entry) ? entry : null;
  }

  private void putOrThrow(K key, V value, @Nullable Duration exactTtl) {
    Offer<K, V> offer = intake.prepare(key, checked(value), exactTtl);
    writes.put(offer, false);
    offer.throwIfFailed();
  }

  private V checked(V value) {
    return requireNonNull(value, "A cached value must not be null");
  }

  private @Nullable V valueOf(@Nullable Entry<K, V> entry) {
    return entry == null ? null : entry.value;
  }
}
