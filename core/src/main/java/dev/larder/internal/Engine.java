package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.Larder;
import dev.larder.Lease;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.lease.Leases;
import dev.larder.internal.load.Loader;
import dev.larder.internal.load.Loaders;
import dev.larder.internal.load.Prefetches;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Inventory;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Statistics;
import dev.larder.internal.store.Store;
import dev.larder.internal.store.Writes;
import dev.larder.internal.store.Writes.Writer;
import dev.larder.internal.support.Schedule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The cache behind {@link Larder}. It passes each call to the piece whose job it is, and gives
 * Larder's own modules a narrow face each. The package's description explains how it all works.
 */
public final class Engine<K, V> implements Larder<K, V> {
  private final Access<K, V> access;
  private final Changes<K, V> changes;
  private final Contents<K, V> contents;
  private final Upkeep upkeep;

  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Locking locking;
  private final Store<K, V> store;
  private final Writes<K, V> writes;
  private final Inventory<K, V> inventory;
  private final Statistics statistics;
  private final Disposals<K, V> disposals;
  private final Prefetches<K, V> prefetches;
  private final Leases<K, V> leases;
  private final Schedule schedule;

  Engine(Assembly<K, V> pieces) {
    access = new Access<>(pieces);
    changes = new Changes<>(pieces);
    contents = new Contents<>(pieces);
    upkeep = new Upkeep(pieces);
    table = pieces.table;
    rules = pieces.rules;
    locking = pieces.locking;
    store = pieces.store;
    writes = pieces.writes;
    inventory = pieces.inventory;
    statistics = pieces.statistics;
    disposals = pieces.disposals;
    prefetches = pieces.loading.prefetches;
    leases = pieces.loading.leases;
    schedule = pieces.schedule;
  }

  public Access<K, V> access() {
    return access;
  }

  public Changes<K, V> changes() {
    return changes;
  }

  public Contents<K, V> contents() {
    return contents;
  }

  /** Makes a face that is seldom needed, and so is not kept. */
  public Inspector<K, V> inspector() {
    return new Inspector<>(locking, store, table, rules, inventory);
  }

  public Upkeep upkeep() {
    return upkeep;
  }

  @Override
  public @Nullable V get(K key) {
    return valueOf(access.getEntry(key));
  }

  @Override
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    Entry<K, V> entry = access.getFresh(key);
    if (entry != null) {
      if (access.isDueForRefresh(entry)) {
        access.refresh(entry, Loaders.asReload(Loaders.of(key, loader)));
      }
      return entry.value();
    }
    try {
      return access.load(key, Loaders.of(key, loader));
    } catch (Exception e) {
      throw Loaders.unchecked(e);
    }
  }

  @Override
  public CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    Loader.Async<V> adapted = Loaders.ofAsync(key, loader);
    Entry<K, V> entry = access.getFresh(key);
    if (entry == null) {
      return access.loadAsync(key, adapted);
    }
    if (access.isDueForRefresh(entry)) {
      access.refresh(entry, Loaders.asAsyncReload(adapted));
    }
    return CompletableFuture.completedFuture(entry.value());
  }

  @Override
  public Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends @Nullable V>> loader) {
    return ManyKeys.get(access, keys, Loaders.ofBatch(loader));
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
    writes.put(key, checked(value), null, access.tagsFor(key), Writer.PUBLIC_API);
  }

  @Override
  public void put(K key, V value, Duration ttl) {
    requireNonNull(ttl, "The TTL must not be null");
    writes.put(key, checked(value), access.jittered(ttl), access.tagsFor(key), Writer.PUBLIC_API);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return valueOf(writes.putIfAbsent(key, checked(value), access.tagsFor(key), Writer.PUBLIC_API));
  }

  @Override
  public boolean remove(K key) {
    return writes.remove(requireNonNull(key, "A cache key must not be null"));
  }

  @Override
  public void clear() {
    access.clear();
  }

  @Override
  public @Nullable Lease<V> lease(K key) {
    return leases.lease(key);
  }

  @Override
  public Lease<V> lease(K key, Function<? super K, ? extends V> loader) {
    return leases.lease(key, Loaders.of(key, loader));
  }

  @Override
  public Lease<V> prefetch(K key, Function<? super K, ? extends V> loader) {
    return leases.prefetch(key, Loaders.of(key, loader));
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
  public long size() {
    return locking.call(store::size);
  }

  @Override
  public long weight() {
    return locking.call(store::weight);
  }

  @Override
  public void resize(long maxWeight) {
    EngineSettings.checkBound(maxWeight);
    locking.run(() -> store.resize(maxWeight));
  }

  @Override
  public Stats stats() {
    return statistics.now();
  }

  @Override
  public void close() {
    prefetches.close();
    locking.run(() -> store.close(RemovalCause.SHUTDOWN));
    schedule.stop();
    disposals.runBacklog();
  }

  /**
   * Empties the cache for good, as its owner has asked, and tells no listener. Returns the rest of
   * closing it, which runs the removal hooks and must be run.
   */
  public Runnable beginRemoval() {
    locking.lock();
    try {
      store.close(RemovalCause.EXPLICIT);
    } catch (RuntimeException | Error e) {
      locking.unlock().run();
      throw e;
    }
    Runnable hooks = locking.unlock();
    return () -> {
      hooks.run();
      close();
    };
  }

  private @Nullable Entry<K, V> peekEntry(K key) {
    Entry<K, V> entry = table.get(key, EntryTable.hash(key));
    return entry != null && rules.isServable(entry) ? entry : null;
  }

  private V checked(V value) {
    return requireNonNull(value, "A cached value must not be null");
  }

  private @Nullable V valueOf(@Nullable Entry<K, V> entry) {
    return entry == null ? null : entry.value();
  }
}
