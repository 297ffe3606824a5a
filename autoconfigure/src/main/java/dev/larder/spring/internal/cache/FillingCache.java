package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.spring.LarderCache;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.BasicOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import reactor.core.scheduler.Schedulers;

/**
 * A cache as one call of a {@code @Cacheable} method without {@code sync} sees it.
 *
 * <p>Spring stores the result of a miss with the same {@code put} as that of a {@code @CachePut}.
 * This view remembers the miss, and so can make that put a <em>fill</em>: it is dropped if the key
 * has changed since the miss, and other instances are not told to evict.
 */
public final class FillingCache implements LarderCache {
  private static final long BRIEF_WAIT_MILLIS = 1_000;

  /** What the resolver gave: the adapter, or a decorator around it that must see every call. */
  private final Cache resolved;

  private final CacheAdapter adapter;
  private final Method method;
  private final boolean intercepted;

  /** The next Larder cache that the same annotation names. */
  private @Nullable FillingCache next;

  // Not volatile: Spring hands the call to another thread only through a future or a signal.
  private @Nullable Missed missed;

  /**
   * A key that this call has missed. Mostly there is one, but a decorator can read others, and so
   * can an expression, through {@code #root.caches}.
   *
   * @param miss null if the caller's transaction bypasses the cache for this key
   */
  private record Missed(Object key, @Nullable Miss miss, @Nullable Missed earlier) {}

  private FillingCache(Cache resolved, CacheAdapter adapter, Method method, boolean intercepted) {
    this.resolved = resolved;
    this.adapter = adapter;
    this.method = method;
    this.intercepted = intercepted;
  }

  /**
   * Readies the caches of one operation for one call, and returns what Spring is to use for them.
   *
   * @param adapters finds Larder's cache behind a resolved one, or gives null
   * @param intercepted whether Larder's interceptor runs the method. It then counts the load, and
   *     can adapt any result to a late miss
   */
  public static List<Cache> forOperation(
      BasicOperation operation,
      Collection<? extends Cache> resolved,
      Method method,
      Function<Cache, @Nullable CacheAdapter> adapters,
      boolean intercepted) {
    List<Cache> caches = new ArrayList<>(resolved.size());
    FillingCache previous = null;
    for (Cache cache : resolved) {
      CacheAdapter adapter = adapters.apply(cache);
      if (adapter != null && operation instanceof CacheableOperation lookup && !lookup.isSync()) {
        FillingCache filling = new FillingCache(cache, adapter, method, intercepted);
        if (previous != null) {
          previous.next = filling;
        }
        previous = filling;
        caches.add(filling);
        continue;
      }
      if (adapter != null && !(operation instanceof CacheableOperation)) {
        adapter.expectChange();
      }
      caches.add(cache);
    }
    return caches;
  }

  /** Returns the cache as its resolver gave it. */
  public static Cache unwrap(Cache cache) {
    return cache instanceof FillingCache filling ? filling.resolved : cache;
  }

  /** Tells whether this call has failed to find a key in memory. */
  public boolean hasMissed() {
    return missed != null;
  }

  /**
   * Times a run of the method that begins now, as a load if this cache is waiting for its result.
   */
  public Stopwatch startLoad() {
    Miss miss = missed == null ? null : missed.miss();
    return miss == null || miss.isAnswered() ? Stopwatch.NONE : miss.startLoad();
  }

  /** Gives back the claims of the keys that this call has missed and not filled. */
  public void endMisses() {
    for (Missed each = missed; each != null; each = each.earlier()) {
      if (each.miss() != null) {
        each.miss().end();
      }
    }
  }

  /** Claims a key under which Spring will put the result without having looked it up here. */
  public void expectPut(Object key) {
    if (firstMiss(key) == null) {
      missed = new Missed(key, adapter.beginRefill(key), missed);
    }
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    if (isDecorated()) {
      return adapter.relay.lookUp(this, () -> resolved.get(key));
    }
    ValueWrapper hit = adapter.getLocal(key);
    return hit != null ? hit : missed(key);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<?> answer;
    if (isDecorated()) {
      answer = adapter.relay.lookUp(this, () -> resolved.retrieve(key));
    } else {
      ValueWrapper hit = adapter.getLocal(key);
      answer = hit != null ? CompletableFuture.completedFuture(hit) : missedAsync(key);
    }
    if (hasMissed() && (answer != null || resultType() != ResultType.FUTURE)) {
      // Spring asks no further cache, yet it puts the method's result into all of them.
      for (FillingCache unasked = next; unasked != null; unasked = unasked.next) {
        unasked.expectPut(key);
      }
    }
    return answer;
  }

  /**
   * Fills a key that missed. A put that follows no miss is a change, as with any provider: an
   * interceptor that skips the lookup to refresh a value means to replace it.
   */
  @Override
  public void put(Object key, @Nullable Object value) {
    if (isDecorated()) {
      adapter.relay.put(this, () -> resolved.put(key, value));
    } else if (!fill(key, value)) {
      adapter.put(key, value);
    }
  }

  /** Goes on from a key that is not in memory. */
  @Nullable ValueWrapper missed(Object key) {
    Miss miss = beginMiss(key);
    return miss == null ? null : miss.lookFurther();
  }

  /** As {@link #missed}, for {@link #retrieve}. */
  @Nullable CompletableFuture<?> missedAsync(Object key) {
    Miss miss = beginMiss(key);
    if (miss == null) {
      return null;
    } else if (resultType() != ResultType.OTHER) {
      return miss.lookFurtherAsync();
    }
    // Spring retrieves for such a type only if Reactor is present.
    boolean mayBlock = !Schedulers.isInNonBlockingThread();
    if (intercepted && !mayBlock) {
      return miss.lookFurtherAsync();
    }
    // Waiting keeps the method on its caller's thread, as it would be with any other provider.
    ValueWrapper found = miss.lookFurtherWithin(mayBlock ? BRIEF_WAIT_MILLIS : 0);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  /** Stores the method's result if this call has missed the key, and tells whether it has. */
  boolean fill(Object key, @Nullable Object value) {
    Missed first = firstMiss(key);
    Miss miss = first == null ? null : first.miss();
    if (miss != null) {
      if (!intercepted && !miss.isAnswered()) {
        // Nobody has watched the method, and this put is the only sign that it ran.
        miss.sinceLookup().stop(true);
      }
      miss.fill(value);
    }
    return first != null;
  }

  /** Only a key's first miss may fill it, since a later one would overlook the changes between. */
  private @Nullable Miss beginMiss(Object key) {
    Miss miss = adapter.beginMiss(key);
    if (firstMiss(key) == null) {
      missed = new Missed(key, miss, missed);
    }
    return miss;
  }

  private @Nullable Missed firstMiss(Object key) {
    Missed each = missed;
    while (each != null && !each.key().equals(key)) {
      each = each.earlier();
    }
    return each;
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isDecorated() {
    return resolved != adapter;
  }

  private ResultType resultType() {
    return ResultType.of(method.getReturnType());
  }

  // Spring itself calls none of the rest, but an expression can, through #root.caches.

  @Override
  public String getName() {
    return resolved.getName();
  }

  @Override
  public Larder<Object, Object> getNativeCache() {
    return adapter.getNativeCache();
  }

  @Override
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    return resolved.get(key, type);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return resolved.get(key, valueLoader);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return resolved.retrieve(key, valueLoader);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return resolved.putIfAbsent(key, value);
  }

  @Override
  public void evict(Object key) {
    resolved.evict(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return resolved.evictIfPresent(key);
  }

  @Override
  public void clear() {
    resolved.clear();
  }

  @Override
  public boolean invalidate() {
    return resolved.invalidate();
  }

  @Override
  public String toString() {
    return resolved.toString();
  }
}
