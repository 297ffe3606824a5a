package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Policy;
import dev.larder.Weigher;
import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Collects and checks a cache's settings. The engine's pieces copy what they need from it. */
public final class EngineBuilder<K, V> implements InternalBuilder<K, V> {
  String name = "unnamed";
  WeightUnit unit = WeightUnit.ENTRIES;
  long bound = 10_000;
  Policy policy = Policy.LRU;
  @Nullable Weigher<? super K, ? super V> weigher;
  @Nullable Duration ttl;
  double ttlJitter;
  @Nullable Duration timeToIdle;
  @Nullable Expiry<? super K, ? super V> expiry;
  @Nullable Hooks<? super K, ? super V> hooks;
  boolean closeOnRemoval;
  @Nullable Evicter<? super K> evicter;
  int prefetchConcurrency = 2;
  @Nullable LongSupplier timeSource;
  Background background = Background.SHARED;
  Entry.Factory<K, V> entries =
      (key, hash, value, deadline, idling) ->
          idling
              ? new Entry.Idling<>(key, hash, value, deadline)
              : new Entry<>(key, hash, value, deadline);

  private long serveStaleOnce;
  private long staleWhileRevalidate;
  private long staleIfError;
  private @Nullable BiFunction<Long, Policy, ? extends TrafficObserver> observer;

  @Override
  public InternalBuilder<K, V> maxEntries(long maxEntries) {
    return bound(WeightUnit.ENTRIES, maxEntries);
  }

  @Override
  public InternalBuilder<K, V> maxMemory(long bytes) {
    return bound(WeightUnit.BYTES, bytes);
  }

  @Override
  public InternalBuilder<K, V> maxWeight(long maxWeight) {
    return bound(WeightUnit.WEIGHT, maxWeight);
  }

  @Override
  public InternalBuilder<K, V> weigher(@Nullable Weigher<? super K, ? super V> weigher) {
    this.weigher = weigher;
    return this;
  }

  @Override
  public InternalBuilder<K, V> policy(Policy policy) {
    this.policy = requireNonNull(policy, "The policy must not be null");
    return this;
  }

  @Override
  public InternalBuilder<K, V> ttl(@Nullable Duration ttl) {
    this.ttl = ttl;
    return this;
  }

  @Override
  public InternalBuilder<K, V> ttlJitter(double share) {
    check(share >= 0 && share <= 1, "The TTL jitter must be from 0 to 1, but is " + share);
    ttlJitter = share;
    return this;
  }

  @Override
  public InternalBuilder<K, V> timeToIdle(@Nullable Duration timeToIdle) {
    this.timeToIdle = timeToIdle;
    return this;
  }

  @Override
  public InternalBuilder<K, V> expiry(@Nullable Expiry<? super K, ? super V> expiry) {
    this.expiry = expiry;
    return this;
  }

  @Override
  public InternalBuilder<K, V> hooks(@Nullable Hooks<? super K, ? super V> hooks) {
    this.hooks = hooks;
    return this;
  }

  @Override
  public InternalBuilder<K, V> closeOnRemoval(boolean closeOnRemoval) {
    this.closeOnRemoval = closeOnRemoval;
    return this;
  }

  @Override
  public InternalBuilder<K, V> serveStaleOnce(@Nullable Duration window) {
    serveStaleOnce = window(window);
    return this;
  }

  @Override
  public InternalBuilder<K, V> staleWhileRevalidate(@Nullable Duration window) {
    staleWhileRevalidate = window(window);
    return this;
  }

  @Override
  public InternalBuilder<K, V> staleIfError(@Nullable Duration window) {
    staleIfError = window(window);
    return this;
  }

  @Override
  public InternalBuilder<K, V> evicter(@Nullable Evicter<? super K> evicter) {
    this.evicter = evicter;
    return this;
  }

  @Override
  public InternalBuilder<K, V> prefetchConcurrency(int concurrency) {
    check(concurrency >= 0, "The prefetch concurrency must be 0 or more, but is " + concurrency);
    prefetchConcurrency = concurrency;
    return this;
  }

  @Override
  public InternalBuilder<K, V> timeSource(LongSupplier nanoTime) {
    timeSource = requireNonNull(nanoTime, "The time source must not be null");
    return this;
  }

  @Override
  public InternalBuilder<K, V> name(String name) {
    this.name = name;
    return this;
  }

  @Override
  public InternalBuilder<K, V> background(Background background) {
    this.background = background;
    return this;
  }

  @Override
  public InternalBuilder<K, V> entries(Entry.Factory<K, V> factory) {
    entries = factory;
    return this;
  }

  @Override
  public InternalBuilder<K, V> observer(
      BiFunction<Long, Policy, ? extends TrafficObserver> factory) {
    observer = factory;
    return this;
  }

  @Override
  public InternalLarder<K, V> build() {
    if (unit == WeightUnit.WEIGHT && weigher == null) {
      throw new IllegalStateException("maxWeight needs a weigher");
    }
    if (unit == WeightUnit.ENTRIES && weigher != null) {
      throw new IllegalStateException("A weigher needs maxWeight or maxMemory as the bound");
    }
    return new Engine<>(this);
  }

  StaleWindows staleWindows() {
    return new StaleWindows(serveStaleOnce, staleWhileRevalidate, staleIfError);
  }

  @Nullable TrafficObserver newObserver() {
    return observer == null ? null : observer.apply(bound, policy);
  }

  static void checkBound(long bound) {
    check(bound >= -1, "A bound must be 0 or more, or -1 for none, but is " + bound);
  }

  private InternalBuilder<K, V> bound(WeightUnit unit, long bound) {
    checkBound(bound);
    this.unit = unit;
    this.bound = bound;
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
