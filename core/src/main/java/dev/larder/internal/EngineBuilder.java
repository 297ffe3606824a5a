package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.Weigher;
import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.RefreshRule;
import dev.larder.internal.entry.StaleWindows;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.entry.WeightUnit;
import dev.larder.internal.load.FailureRules;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.support.Background;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.LimitedExecutor;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Collects and checks a cache's settings, including those that only Larder's own modules set. */
public final class EngineBuilder<K, V> implements Larder.Builder<K, V> {
  private static final int REFRESHES_AT_ONCE = 16;

  private String name = "unnamed";
  private WeightUnit unit = WeightUnit.ENTRIES;
  private long bound = 10_000;
  private Supplier<@Nullable BudgetMember> member = () -> null;
  private Policy policy = Policy.LRU;
  private @Nullable Weigher<? super K, ? super V> weigher;
  private @Nullable Duration ttl;
  private double ttlJitter;
  private @Nullable Duration timeToIdle;
  private @Nullable Expiry<? super K, ? super V> expiry;
  private @Nullable Hooks<? super K, ? super V> hooks;
  private @Nullable Function<? super K, Tags> tagger;
  private boolean closeOnRemoval;
  private @Nullable Evicter<? super K> evicter;
  private int prefetchConcurrency = 2;
  private @Nullable LongSupplier timeSource;
  private Background background = Background.SHARED;
  private Entry.Factory<K, V> entries = Entry::create;
  private long serveStaleOnce;
  private long staleWhileRevalidate;
  private long staleIfError;
  private List<Class<? extends Throwable>> staleIfErrorExcept = List.of();
  private UnaryOperator<Throwable> unwrapping = UnaryOperator.identity();
  private long loadTimeout = Clock.NEVER;
  private RefreshRule refresh = RefreshRule.NONE;
  private @Nullable Executor refreshExecutor;
  private BiFunction<Long, Policy, ? extends TrafficObserver> observer =
      (bound, policy) -> TrafficObserver.NONE;

  @Override
  public EngineBuilder<K, V> maxEntries(long maxEntries) {
    return bound(WeightUnit.ENTRIES, maxEntries);
  }

  @Override
  public EngineBuilder<K, V> maxMemory(long bytes) {
    return bound(WeightUnit.BYTES, bytes);
  }

  @Override
  public EngineBuilder<K, V> maxWeight(long maxWeight) {
    return bound(WeightUnit.WEIGHT, maxWeight);
  }

  @Override
  public EngineBuilder<K, V> weigher(@Nullable Weigher<? super K, ? super V> weigher) {
    this.weigher = weigher;
    return this;
  }

  @Override
  public EngineBuilder<K, V> policy(Policy policy) {
    this.policy = requireNonNull(policy, "The policy must not be null");
    return this;
  }

  @Override
  public EngineBuilder<K, V> ttl(@Nullable Duration ttl) {
    this.ttl = ttl;
    return this;
  }

  @Override
  public EngineBuilder<K, V> ttlJitter(double share) {
    check(share >= 0 && share <= 1, "The TTL jitter must be from 0 to 1, but is " + share);
    ttlJitter = share;
    return this;
  }

  @Override
  public EngineBuilder<K, V> timeToIdle(@Nullable Duration timeToIdle) {
    this.timeToIdle = timeToIdle;
    return this;
  }

  @Override
  public EngineBuilder<K, V> expiry(@Nullable Expiry<? super K, ? super V> expiry) {
    this.expiry = expiry;
    return this;
  }

  @Override
  public EngineBuilder<K, V> hooks(@Nullable Hooks<? super K, ? super V> hooks) {
    this.hooks = hooks;
    return this;
  }

  @Override
  public EngineBuilder<K, V> closeOnRemoval(boolean closeOnRemoval) {
    this.closeOnRemoval = closeOnRemoval;
    return this;
  }

  @Override
  public EngineBuilder<K, V> serveStaleOnce(@Nullable Duration window) {
    serveStaleOnce = window(window);
    return this;
  }

  @Override
  public EngineBuilder<K, V> staleWhileRevalidate(@Nullable Duration window) {
    staleWhileRevalidate = window(window);
    return this;
  }

  @Override
  public EngineBuilder<K, V> staleIfError(@Nullable Duration window) {
    staleIfError = window(window);
    return this;
  }

  @Override
  public EngineBuilder<K, V> staleIfErrorExcept(Collection<Class<? extends Throwable>> types) {
    staleIfErrorExcept = List.copyOf(types);
    return this;
  }

  @Override
  public EngineBuilder<K, V> loadTimeout(@Nullable Duration timeout) {
    check(Clock.nanos(timeout) > 0, "The load timeout must be above zero, but is " + timeout);
    loadTimeout = Clock.nanos(timeout);
    return this;
  }

  @Override
  public EngineBuilder<K, V> refreshAfter(@Nullable Duration age) {
    check(Clock.nanos(age) > 0, "The age for a refresh must be above zero, but is " + age);
    refresh = new RefreshRule(Clock.nanos(age), 0);
    return this;
  }

  @Override
  public EngineBuilder<K, V> refreshAfterShare(double share) {
    check(
        share > 0 && share < 1,
        "The share for a refresh must lie between 0 and 1, but is " + share);
    refresh = new RefreshRule(Clock.NEVER, share);
    return this;
  }

  @Override
  public EngineBuilder<K, V> refreshExecutor(Executor executor) {
    refreshExecutor = requireNonNull(executor, "The executor must not be null");
    return this;
  }

  @Override
  public EngineBuilder<K, V> evicter(@Nullable Evicter<? super K> evicter) {
    this.evicter = evicter;
    return this;
  }

  @Override
  public EngineBuilder<K, V> prefetchConcurrency(int concurrency) {
    check(concurrency >= 0, "The prefetch concurrency must be 0 or more, but is " + concurrency);
    prefetchConcurrency = concurrency;
    return this;
  }

  @Override
  public EngineBuilder<K, V> timeSource(LongSupplier nanoTime) {
    timeSource = requireNonNull(nanoTime, "The time source must not be null");
    return this;
  }

  /**
   * Has the cache share a budget, unless it is given a bound after this.
   *
   * @param minBytes what other caches cannot take from it
   */
  public EngineBuilder<K, V> budget(MemoryBudget budget, long minBytes) {
    maxMemory(0);
    member = () -> budget.newMember(minBytes);
    return this;
  }

  /** Names the cache in log messages. */
  public EngineBuilder<K, V> name(String name) {
    this.name = name;
    return this;
  }

  /** Runs expiry, its hooks and prefetches on these threads instead of the shared ones. */
  public EngineBuilder<K, V> background(Background background) {
    this.background = background;
    return this;
  }

  /** Has this take the wrapper off a loader's exception, before that is judged or logged. */
  public EngineBuilder<K, V> unwrapFailures(UnaryOperator<Throwable> unwrapping) {
    this.unwrapping = unwrapping;
    return this;
  }

  /** Returns the expiry that has been set, so that another can be put before it. */
  public @Nullable Expiry<? super K, ? super V> currentExpiry() {
    return expiry;
  }

  /** Makes entries with this factory. */
  public EngineBuilder<K, V> entries(Entry.Factory<K, V> factory) {
    entries = factory;
    return this;
  }

  /** Tags every entry. The tagger runs on the thread that writes a key, or begins to fetch it. */
  public EngineBuilder<K, V> tagger(Function<? super K, Tags> tagger) {
    this.tagger = tagger;
    return this;
  }

  /** Has the traffic watched by an observer, made from the bound (-1 for none) and the policy. */
  public EngineBuilder<K, V> observer(BiFunction<Long, Policy, ? extends TrafficObserver> factory) {
    observer = factory;
    return this;
  }

  @Override
  public Engine<K, V> build() {
    return new Engine<>(new Assembly<>(settings()));
  }

  EngineSettings<K, V> settings() {
    if (unit == WeightUnit.WEIGHT && weigher == null) {
      throw new IllegalStateException("maxWeight needs a weigher");
    }
    if (unit == WeightUnit.ENTRIES && weigher != null) {
      throw new IllegalStateException("A weigher needs maxWeight or maxMemory as the bound");
    }
    if (refresh.after() != Clock.NEVER && refresh.after() >= Clock.nanos(ttl) && expiry == null) {
      throw new IllegalStateException("refreshAfter must be below the TTL of " + ttl);
    }
    return new EngineSettings<>(
        name,
        unit,
        bound,
        member.get(),
        policy,
        weigher,
        Clock.nanos(ttl),
        ttlJitter,
        Clock.nanos(timeToIdle),
        expiry,
        StaleWindows.of(serveStaleOnce, staleWhileRevalidate, staleIfError),
        new FailureRules(staleIfErrorExcept, unwrapping),
        loadTimeout,
        refresh,
        refreshExecutor != null
            ? refreshExecutor
            : new LimitedExecutor(background.prefetchThreads(), REFRESHES_AT_ONCE),
        hooks,
        tagger,
        closeOnRemoval,
        evicter,
        prefetchConcurrency,
        timeSource,
        background,
        entries,
        observer);
  }

  private EngineBuilder<K, V> bound(WeightUnit unit, long bound) {
    EngineSettings.checkBound(bound);
    this.unit = unit;
    this.bound = bound;
    member = () -> null;
    return this;
  }

  private static long window(@Nullable Duration window) {
    if (window == null) {
      return 0;
    }
    check(!window.isNegative(), "A stale window must not be negative, but is " + window);
    return Clock.nanos(window);
  }

  private static void check(boolean valid, String message) {
    if (!valid) {
      throw new IllegalArgumentException(message);
    }
  }
}
