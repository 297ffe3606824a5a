package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.function.IntFunction;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.test.util.ReflectionTestUtils;

/** One running copy of the test application. */
record AppInstance(ConfigurableApplicationContext context, Proxy network) implements AutoCloseable {

  Cache cache(String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  /** The cache with {@code cluster: invalidate}. */
  Cache local() {
    return cache("local");
  }

  /** The cache with {@code cluster: shared}. */
  Cache shared() {
    return cache("shared");
  }

  /** What this instance holds in memory. */
  Engine<Object, Object> memory(String cache) {
    return managed(cache).engine();
  }

  Storefront shop() {
    return context.getBean(Storefront.class);
  }

  Bookshop books() {
    return context.getBean(Bookshop.class);
  }

  LarderCacheManager manager() {
    return context.getBean(LarderCacheManager.class);
  }

  /** Waits until Redis has answered for every value that was loaded so far. */
  void awaitFills() {
    Eventually.await().until(() -> cluster().hasSentFills());
  }

  Map<String, Object> status(String cache) {
    return context.getBean(ClusterFeature.class).status(managed(cache));
  }

  boolean isConnected() {
    return status("local").get("connected").equals(true);
  }

  boolean isServing() {
    return status("local").get("serving").equals(true);
  }

  /** Returns what health says is wrong with the cache, or nothing. */
  String problem(String cache) {
    return (String) status(cache).getOrDefault("problem", "");
  }

  /** Tells whether a heartbeat sent after this {@code nanoTime} has found it up to date. */
  boolean isConfirmedSince(long moment) {
    long passed = System.nanoTime() - moment;
    return Duration.ofNanos(passed).compareTo(cluster().freshness.lag(false)) > 0;
  }

  private Cluster cluster() {
    return (Cluster) ReflectionTestUtils.getField(context.getBean(ClusterFeature.class), "cluster");
  }

  /** Reads the meter {@code larder.cluster.NAME} of a cache. */
  double meter(String cache, String name, String... tags) {
    MeterRegistry meters = new SimpleMeterRegistry();
    context.getBean(ClusterMeters.class).bindTo(meters);
    Meter meter = meters.get("larder.cluster." + name).tag("cache", cache).tags(tags).meter();
    return meter.measure().iterator().next().getValue();
  }

  /** Evicts the keys from 0 up to this one, in portions that the queue has room for. */
  void evictMany(String cache, int count, IntFunction<Object> key) {
    for (int i = 0; i < count; i++) {
      cache(cache).evict(key.apply(i));
      if (i % (Outbox.MAX_CHANGES / 2) == 0) {
        Eventually.await().until(this::hasSentAll);
      }
    }
  }

  boolean hasSentAll() {
    return context.getBean(CacheRegistry.class).all().stream()
        .allMatch(cache -> status(cache.name()).getOrDefault("queued", 0).equals(0));
  }

  String position() {
    return context.getBean(ClusterFeature.class).position(managed("local"));
  }

  /** Cuts this instance off from Redis, and waits until it knows. */
  void cutOff() {
    network.cut();
    Eventually.await().until(() -> !isConnected());
  }

  private ManagedCache managed(String name) {
    cache(name);
    return context.getBean(CacheRegistry.class).find(name);
  }

  @Override
  public void close() {
    context.close();
  }
}
