package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.larder.Larder;
import dev.larder.LoadTimeoutException;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.SourceCall;
import dev.larder.spring.LarderCache;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.BasicOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.core.KotlinDetector;
import reactor.core.scheduler.Schedulers;

/**
 * A cache as one call of a {@code @Cacheable} method without {@code sync} sees it.
 *
 * <p>Spring stores the result of a miss with the same {@code put} as that of a {@code @CachePut}.
 * This view remembers the miss, and so can make that put a <em>fill</em>: it is dropped if the key
 * has changed since the miss, and other instances are not told to evict.
 */
public final class FillingCache extends CacheView implements LarderCache, Relay.Looker {

  /** A call whose method Larder's interceptor runs, and so sees return or fail. */
  public interface Caller {
    /** Tells whether a cached value can take the method's place, which no put may depend on. */
    boolean onlyReads();

    /** Returns what the method's annotations say of the entries that this call stores. */
    EntryRules rules();
  }

  private static final long BRIEF_WAIT_MILLIS = 1_000;

  private final CacheAdapter adapter;
  private final Method method;

  /** Null under any interceptor but Larder's. */
  private final @Nullable Caller caller;

  /** The next Larder cache that the same annotation names. */
  private @Nullable FillingCache next;

  // Not volatile: Spring hands the call to another thread only through a future or a signal.
  private @Nullable Missed missed;

  /** The key as Spring gave it, which a decorator may change. */
  private @Nullable Object asked;

  /**
   * A key that this call has missed. Mostly there is one, but a decorator can read others, and so
   * can an expression, through {@code #root.caches}.
   *
   * @param miss null if the caller's transaction bypasses the cache for this key
   */
  private record Missed(Object key, @Nullable Miss miss, @Nullable Missed earlier) {}

  private FillingCache(
      Cache resolved, CacheAdapter adapter, Method method, @Nullable Caller caller) {
    super(resolved);
    this.adapter = adapter;
    this.method = method;
    this.caller = caller;
  }

  /**
   * Readies the caches of one operation for one call, and returns what Spring is to use for them.
   *
   * @param adapters finds Larder's cache behind a resolved one, or gives null
   * @param caller null unless Larder's interceptor runs the method. It then counts the load, and
   *     can adapt any result to a late miss
   */
  public static List<Cache> forOperation(
      BasicOperation operation,
      Collection<? extends Cache> resolved,
      Method method,
      Function<Cache, @Nullable CacheAdapter> adapters,
      @Nullable Caller caller) {
    List<Cache> caches = new ArrayList<>(resolved.size());
    FillingCache previous = null;
    for (Cache cache : resolved) {
      CacheAdapter adapter = adapters.apply(cache);
      if (adapter != null && operation instanceof CacheableOperation lookup && !lookup.isSync()) {
        FillingCache filling = new FillingCache(cache, adapter, method, caller);
        if (previous != null) {
          previous.next = filling;
        }
        previous = filling;
        caches.add(filling);
        continue;
      }
      EntryRules rules = caller == null ? EntryRules.NONE : caller.rules();
      if (adapter != null && !(operation instanceof CacheableOperation)) {
        adapter.expectChange();
        rules = operation instanceof CachePutOperation ? adapter.beginPut(rules) : EntryRules.NONE;
      }
      caches.add(RuledCache.of(cache, adapter, rules));
    }
    return caches;
  }

  /** Returns the cache as its resolver gave it. */
  public static Cache unwrap(Cache cache) {
    return cache instanceof CacheView view ? view.resolved : cache;
  }

  /** Tells whether this call has failed to find a key in memory. */
  public boolean hasMissed() {
    return missed != null;
  }

  /**
   * Begins a run of the method as a load, or returns null if this cache is not waiting for one.
   *
   * @param begun whether the run is timed from the lookup's end, because it began then
   */
  public @Nullable SourceCall startLoad(boolean begun) {
    Miss miss = openMiss();
    if (miss == null) {
      return null;
    }
    return begun ? miss.sinceLookup() : miss.startLoad();
  }

  /** Tells whether the call may get a stand-in or a timeout here, instead of its own result. */
  public boolean isGuarded() {
    return adapter.guardsLoads() && hasMissed() && onlyReads();
  }

  /**
   * Hears that the method has failed, and returns what stands in, if anything.
   *
   * @param mayRetry whether a value can still come, as from a second subscription
   */
  public @Nullable ValueWrapper fail(Throwable failure, boolean mayRetry) {
    Miss miss = openMiss();
    Entry<?, Object> stale = miss != null && reportsFailure() ? miss.fail(failure, mayRetry) : null;
    return stale == null ? null : asResolved(stale.value());
  }

  /** Hears that {@code unless} has rejected the method's result. */
  public void reject() {
    Miss miss = openMiss();
    if (miss != null && adapter.keepsStale()) {
      miss.reject();
    }
  }

  /** Ends the waiter with a stand-in or an exception, unless it ends within the load timeout. */
  public void limit(CompletableFuture<@Nullable Object> waiter) {
    Miss miss = missed == null ? null : missed.miss();
    if (miss != null) {
      miss.limit(waiter, this::asResolvedAfterTimeout);
    }
  }

  /** Lets go the callers who are waiting for this call to end. */
  public void endTurns() {
    forEachMiss(Miss::endTurn);
  }

  /** Gives back the claims of the keys that this call has missed and not filled. */
  public void endMisses() {
    forEachMiss(Miss::end);
  }

  /** Claims a key under which Spring will put the result without having looked it up here. */
  public void expectPut(Object key) {
    if (firstMiss(key) == null) {
      noteAsked(key);
      noteMiss(key, adapter.misses.beginRefill(key));
    }
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    noteAsked(key);
    return isDecorated()
        ? adapter.relay.looking.during(this, () -> resolved.get(key))
        : lookUp(key);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    noteAsked(key);
    CompletableFuture<?> answer =
        isDecorated()
            ? adapter.relay.looking.during(this, () -> resolved.retrieve(key))
            : lookUpAsync(key);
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
    Cache ruled = RuledCache.of(resolved, adapter, rules());
    if (isDecorated()) {
      adapter.relay.put(this::fill, () -> ruled.put(key, value));
    } else if (!fill(key, value)) {
      ruled.put(key, value);
    }
  }

  @Override
  public @Nullable ValueWrapper lookUp(Object key) {
    ValueWrapper hit = adapter.getLocal(key, reportsFailure());
    if (hit != null) {
      return hit;
    }
    Miss miss;
    if (takesTurns() && firstMiss(key) == null) {
      Misses.Waited waited = adapter.misses.takeTurn(key);
      if (waited.found() != null) {
        return waited.found();
      }
      miss = waited.miss();
      noteMiss(key, miss);
    } else {
      miss = beginMiss(key);
    }
    return miss == null ? null : miss.lookFurther();
  }

  @Override
  public @Nullable CompletableFuture<?> lookUpAsync(Object key) {
    ValueWrapper hit = adapter.getLocal(key, reportsFailure());
    if (hit != null) {
      return CompletableFuture.completedFuture(hit);
    }
    Miss miss = beginMiss(key);
    if (miss == null) {
      return null;
    } else if (resultType() != ResultType.OTHER) {
      return miss.lookFurtherAsync();
    }
    // Spring retrieves for such a type only if Reactor is present.
    boolean mayBlock = !Schedulers.isInNonBlockingThread();
    if (caller != null && !mayBlock) {
      return miss.lookFurtherAsync();
    }
    // Waiting keeps the method on its caller's thread, as it would be with any other provider.
    ValueWrapper found = miss.lookFurtherWithin(mayBlock ? BRIEF_WAIT_MILLIS : 0);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  /** Stores the method's result if this call has missed the key, and tells whether it has. */
  private boolean fill(Object key, @Nullable Object value) {
    Missed first = firstMiss(key);
    Miss miss = first == null ? null : first.miss();
    if (miss != null) {
      if (caller == null && !miss.isAnswered()) {
        // Nobody has watched the method, and this put is the only sign that it ran.
        miss.sinceLookup().end(null);
      }
      miss.ruledBy(rules()).fill(value);
    }
    return first != null;
  }

  /** Only a key's first miss may fill it, since a later one would overlook the changes between. */
  private @Nullable Miss beginMiss(Object key) {
    Miss miss = adapter.misses.begin(key);
    if (firstMiss(key) == null) {
      noteMiss(key, miss);
    }
    return miss;
  }

  private void noteMiss(Object key, @Nullable Miss miss) {
    missed = new Missed(key, miss, missed);
    rules().expectResult();
  }

  private void noteAsked(Object key) {
    if (asked == null) {
      asked = key;
    }
  }

  private EntryRules rules() {
    return caller == null ? EntryRules.NONE : caller.rules();
  }

  private boolean onlyReads() {
    return caller != null && caller.onlyReads();
  }

  private boolean reportsFailure() {
    return adapter.keepsStale() && onlyReads();
  }

  /** Spring looks a suspending function's key up as a plain method's, but it must not block. */
  private boolean takesTurns() {
    return adapter.limitsWaits() && onlyReads() && !KotlinDetector.isSuspendingFunction(method);
  }

  private @Nullable ValueWrapper asResolved(@Nullable Object value) {
    return isDecorated()
        ? new StandInLookup(adapter, requireNonNull(missed).key(), value)
            .through(resolved, requireNonNull(asked))
        : new SimpleValueWrapper(value);
  }

  private @Nullable Object asResolvedAfterTimeout(@Nullable Object value) {
    ValueWrapper standIn = asResolved(value);
    if (standIn == null) {
      throw new LoadTimeoutException(
          "Cache '%s': no value came within its load-timeout".formatted(adapter.getName()));
    }
    return standIn.get();
  }

  /** Returns the miss that is waiting for the method's result, if any. */
  private @Nullable Miss openMiss() {
    Miss miss = missed == null ? null : missed.miss();
    return miss == null || miss.isAnswered() ? null : miss;
  }

  private void forEachMiss(Consumer<Miss> action) {
    for (Missed each = missed; each != null; each = each.earlier()) {
      if (each.miss() != null) {
        action.accept(each.miss());
      }
    }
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

  @Override
  public Larder<Object, Object> getNativeCache() {
    return adapter.getNativeCache();
  }
}
