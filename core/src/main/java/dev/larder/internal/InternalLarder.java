package dev.larder.internal;

import dev.larder.Larder;
import dev.larder.Policy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the Spring adapter, Actuator, snapshots and Redis need of a cache beyond {@link Larder}.
 *
 * <p>Here a value may be null, which caches a null result. A value given to these methods is also
 * on its way back to a caller, so if it is refused it is not closed, and a failing weigher or
 * expiry is logged instead of thrown.
 */
public interface InternalLarder<K, V> extends Larder<K, V> {

  /** As {@link #get(Object)}, but tells a cached null from a miss. */
  @Nullable Entry<K, V> getEntry(K key);

  /** Returns the unexpired entry and counts a hit, or counts nothing: a load is to follow. */
  @Nullable Entry<K, V> getFresh(K key);

  /**
   * As {@link #get(Object, java.util.function.Function)}.
   *
   * @throws Exception what the loader threw, on whichever thread, or {@link InterruptedException}
   *     with the flag set if this thread was interrupted while it waited
   */
  @Nullable V load(K key, Callable<Loaded<V>> loader) throws Exception;

  /** As {@link #getAsync}. */
  CompletableFuture<@Nullable V> loadAsync(
      K key, Supplier<? extends CompletionStage<Loaded<V>>> loader);

  /** As {@link #load}, for this caller alone: it joins no load, none joins it, none is stored. */
  @Nullable V loadAlone(K key, Callable<Loaded<V>> loader) throws Exception;

  /** As {@link #loadAlone}, without blocking. */
  CompletableFuture<@Nullable V> loadAloneAsync(
      K key, Supplier<? extends CompletionStage<Loaded<V>>> loader);

  /** Opens a fill. Call it after a miss and before the value is read from its source. */
  Fill<V> beginFill(K key);

  /** As {@link #put}. A TTL given here is exact, and null leaves it to the cache's settings. */
  void write(K key, @Nullable V value, @Nullable Duration exactTtl);

  /** As {@link #putIfAbsent}. Returns the entry that was in the way, if one was. */
  @Nullable Entry<K, V> writeIfAbsent(K key, @Nullable V value);

  /** Returns the TTL that the settings give this value, jitter included, or null for none. */
  @Nullable Duration ttlFor(K key, @Nullable V value);

  /** Adds a listener. Do so before the cache takes traffic. */
  void addListener(ChangeListener<K, V> listener);

  /** As {@link #remove(Object)}, without telling the listener that the change came from. */
  boolean remove(K key, @Nullable ChangeListener<K, V> source);

  /** As {@link #clear()}, likewise. Returns whether there were entries. */
  boolean clear(@Nullable ChangeListener<K, V> source);

  /** As {@link #clear()}, without telling any listener. */
  void discardAll();

  /** Keeps every running load and fill from being stored. The entries stay. */
  void voidLoads();

  /** While false every read misses, stale windows included. Entries stay and writes go on. */
  void setServing(boolean serving);

  /** Returns the policy. */
  Policy policy();

  /** Returns the bound, or -1 if there is none. */
  long maxWeight();

  /** Returns what weights and the bound count. */
  WeightUnit weightUnit();

  /** Returns part of the order, stale entries included, at a cost of offset plus limit. */
  List<EntryView<K, V>> page(boolean hottestFirst, long offset, int limit);

  /**
   * Returns all entries as they are now, hottest first, stale ones included. The lock is held only
   * to copy a few arrays. Each view is made, and its times are measured, as iteration reaches it.
   */
  Iterable<EntryView<K, V>> export();

  /**
   * Adds a saved entry at the cold end, weighed afresh, unless its key is present or its time has
   * passed. Listeners are not told. Offer entries hottest first.
   *
   * @param ttlLeft negative inside a stale window; null leaves it to the cache's settings
   * @param idleLeft null for a full time to idle
   * @param frequency the {@link EntryView#frequency} saved under this policy, else 0
   * @return false once the cache is full
   */
  boolean restore(
      K key,
      @Nullable V value,
      @Nullable Duration ttlLeft,
      @Nullable Duration idleLeft,
      int frequency);

  /** Returns a number that grows whenever an entry comes or goes. */
  long modifications();

  /** Returns what watches this cache's traffic, if anything does. */
  @Nullable TrafficObserver observer();

  /** Does now, on this thread, what the background does each tick: replays reads and expires. */
  void maintain();
}
