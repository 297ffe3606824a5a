package dev.larder;

import dev.larder.internal.EngineBuilder;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A bounded, thread-safe cache.
 *
 * <pre>{@code
 * Larder<String, Book> books =
 *     Larder.<String, Book>builder().maxEntries(500).ttl(Duration.ofMinutes(10)).build();
 * Book book = books.get(isbn, repository::find);
 * }</pre>
 *
 * <p>Keys and values are never null. A null result that Spring has cached shows here as a key
 * without a value: {@link #containsKey}, {@link #keys} and {@link #size} count it, {@link #get}
 * returns null for it, and {@link #values}, weighers and hooks pass it over.
 *
 * <p>Loaders, weighers, expiries and hooks run under no lock. They may call back into the cache,
 * and may throw.
 *
 * <p>Only Larder implements this interface, and later releases may add methods to it.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface Larder<K, V> extends AutoCloseable {

  /** Returns a builder of an LRU cache of 10,000 entries. */
  static <K, V> Builder<K, V> builder() {
    return new EngineBuilder<>();
  }

  /**
   * Returns the key's value, or null on a miss. Under {@link Builder#staleWhileRevalidate} one
   * caller gets a miss and is expected to put a new value, while the others get the old one.
   */
  @Nullable V get(K key);

  /**
   * Returns the key's value, loading it on this thread on a miss. Callers that miss together share
   * one load, and its result or exception. Nothing is stored if the loader fails or returns null,
   * or if the key is written or removed while it runs.
   *
   * @throws java.util.concurrent.CompletionException caused by an {@link InterruptedException} if
   *     this thread is interrupted while it waits for another's load; the flag stays set
   * @throws LoadTimeoutException if that load outlasts the {@linkplain Builder#loadTimeout timeout}
   */
  @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader);

  /**
   * As {@link #get(Object, Function)}, without blocking. Each caller gets a future of its own, so
   * cancelling it affects neither the load nor the other callers.
   */
  CompletableFuture<@Nullable V> getAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader);

  /**
   * As {@link #get(Object, Function)} for each key, with one call of the loader. That gets the keys
   * which are neither cached nor being loaded, in their order, and is not called if there are none.
   * It counts as one load. Entries that are due for a refresh are reloaded together too.
   *
   * @param loader leaves out the keys that have no value. Keys that it adds are ignored
   * @return a new map in the order of the keys, without those that have no value
   */
  default Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends @Nullable V>> loader) {
    // Only an implementation from before this method gets here, and it loads one key at a time.
    Map<K, V> answer = new LinkedHashMap<>();
    for (K key : keys) {
      answer.computeIfAbsent(key, absent -> get(key, same -> loader.apply(Set.of(key)).get(key)));
    }
    return answer;
  }

  /** Returns the key's unexpired value, or null, and changes no order, statistics or contents. */
  @Nullable V peek(K key);

  /** Tells whether the key has an unexpired entry, and changes no order, statistics or contents. */
  boolean containsKey(K key);

  /**
   * Stores the value. One heavier than the bound is refused, and the key's old value is dropped.
   *
   * @throws IllegalArgumentException if the weigher or expiry fails on the value; it is then
   *     refused in the same way
   */
  void put(K key, V value);

  /** As {@link #put(Object, Object)}, with its own TTL. Zero or less means already expired. */
  void put(K key, V value, Duration ttl);

  /**
   * Stores the value unless the key has an unexpired one, which is then returned while the offered
   * value is {@linkplain RemovalCause#REFUSED refused}.
   */
  @Nullable V putIfAbsent(K key, V value);

  /** Removes the key and voids its running loads. Returns whether it had an unexpired entry. */
  boolean remove(K key);

  /** Removes every entry and voids every running load. */
  void clear();

  /** Returns the number of entries, with the leased ones and the expired ones yet to leave. */
  long size();

  /** Returns the weight of the unleased entries, in the unit of the bound. */
  long weight();

  /** Returns a copy of the unexpired keys: leased ones first, then from hottest to coldest. */
  List<K> keys();

  /** Returns a copy of the unexpired values, in the order of {@link #keys}. */
  List<V> values();

  /** Passes a copy of the unexpired entries to the action, in the order of {@link #keys}. */
  void forEach(BiConsumer<? super K, ? super V> action);

  /** Looks the key up and pins its value in one step. Returns null on a miss. */
  @Nullable Lease<V> lease(K key);

  /**
   * As {@link #lease(Object)}, loading on this thread on a miss. If another load of the key is
   * running, this returns at once and {@link Lease#get} waits for it.
   */
  Lease<V> lease(K key, Function<? super K, ? extends V> loader);

  /**
   * Returns a lease at once, and on a miss queues the load for a background thread. {@link
   * Lease#get}, or any call with a loader for this key, starts a queued load now.
   *
   * @throws java.util.concurrent.RejectedExecutionException if 10,000 loads are queued already, or
   *     the cache is closed
   */
  Lease<V> prefetch(K key, Function<? super K, ? extends V> loader);

  /** Changes the bound, in its own unit, and evicts what no longer fits. -1 is unbounded. */
  void resize(long maxWeight);

  /** Returns the statistics as they are now. */
  Stats stats();

  /**
   * Disposes of every entry and cancels prefetches. Open leases stay valid. Afterwards reads miss,
   * loaders still run, and writes are refused.
   */
  @Override
  void close();

  /**
   * Configures a {@link Larder}. A cache has one bound, so the last one set counts. A null argument
   * turns that feature off.
   *
   * <p>Only Larder implements this interface, and later releases may add methods to it.
   *
   * @param <K> the type of keys
   * @param <V> the type of values
   */
  interface Builder<K, V> {

    /** Bounds the cache by count; -1 is unbounded. The default is 10,000. */
    Builder<K, V> maxEntries(long maxEntries);

    /** Bounds the cache by the estimated bytes of keys, values and entries, or by a weigher's. */
    Builder<K, V> maxMemory(long bytes);

    /** Bounds the cache by the sum of the {@link #weigher}'s weights. */
    Builder<K, V> maxWeight(long maxWeight);

    /** Sets the weigher that {@link #maxWeight} needs and {@link #maxMemory} may use. */
    Builder<K, V> weigher(@Nullable Weigher<? super K, ? super V> weigher);

    /** Chooses what leaves when the cache is full. The default is {@link Policy#LRU}. */
    Builder<K, V> policy(Policy policy);

    /** Sets the life after a write. Zero or less means already expired. */
    Builder<K, V> ttl(@Nullable Duration ttl);

    /** Takes a random part, up to this share from 0 to 1, off each TTL. */
    Builder<K, V> ttlJitter(double share);

    /** Sets the life after the last use, or after the last lease's release. */
    Builder<K, V> timeToIdle(@Nullable Duration timeToIdle);

    /** Takes each entry's TTL from its key and value, in place of {@link #ttl}. */
    Builder<K, V> expiry(@Nullable Expiry<? super K, ? super V> expiry);

    /** Sets the hooks that hear of values coming and going. */
    Builder<K, V> hooks(@Nullable Hooks<? super K, ? super V> hooks);

    /**
     * Closes {@link AutoCloseable} values after their removal hook, except one that a call hands to
     * its caller instead of keeping: a refused load, or a {@link #serveStaleOnce} read. A plain
     * read cannot say when it is done with a value, so use a {@link Lease} for values that must not
     * be closed while in use.
     */
    Builder<K, V> closeOnRemoval(boolean closeOnRemoval);

    /** Keeps an expired entry this long for one last read, which returns it and drops it. */
    Builder<K, V> serveStaleOnce(@Nullable Duration window);

    /** Serves a value this long past its TTL while one caller reloads it. */
    Builder<K, V> staleWhileRevalidate(@Nullable Duration window);

    /** Lets a value stand in for a failed load this long past its TTL. */
    Builder<K, V> staleIfError(@Nullable Duration window);

    /**
     * Names the exceptions, with their subclasses, by which a loader says that a value is no more.
     * Such a one reaches its caller in spite of {@link #staleIfError}, and ends the old entry.
     */
    default Builder<K, V> staleIfErrorExcept(Collection<Class<? extends Throwable>> types) {
      throw new UnsupportedOperationException("staleIfErrorExcept");
    }

    /**
     * Limits the wait for another caller's load, or for a loader's future. The caller then gets the
     * old value if {@link #staleIfError} allows, and else a {@link LoadTimeoutException}. The next
     * caller starts a new load. A loader is never interrupted, and its late value is stored unless
     * a newer one has come.
     */
    default Builder<K, V> loadTimeout(@Nullable Duration timeout) {
      throw new UnsupportedOperationException("loadTimeout");
    }

    /**
     * Has the first {@code get} or {@code getAsync} with a loader that finds an entry this old
     * return it, and run that loader in the background. A failure keeps the entry until its TTL.
     */
    default Builder<K, V> refreshAfter(@Nullable Duration age) {
      throw new UnsupportedOperationException("refreshAfter");
    }

    /** As {@link #refreshAfter}, at this share of each entry's own TTL, from 0 to below 1. */
    default Builder<K, V> refreshAfterShare(double share) {
      throw new UnsupportedOperationException("refreshAfterShare");
    }

    /**
     * Runs refreshes on this executor, and skips those that it rejects. A test may pass {@code
     * Runnable::run}. By default up to 16 of a cache run at once, on Larder's own threads.
     */
    default Builder<K, V> refreshExecutor(Executor executor) {
      throw new UnsupportedOperationException("refreshExecutor");
    }

    /** Sets what decides whether an entry stays after its last lease. */
    Builder<K, V> evicter(@Nullable Evicter<? super K> evicter);

    /** Sets how many prefetches run at once. With 0 one starts when asked for. The default is 2. */
    Builder<K, V> prefetchConcurrency(int concurrency);

    /** Replaces {@link System#nanoTime}, for tests. The source must be quick and never go back. */
    Builder<K, V> timeSource(LongSupplier nanoTime);

    /**
     * Builds the cache.
     *
     * @throws IllegalStateException if the settings contradict each other
     */
    Larder<K, V> build();
  }
}
