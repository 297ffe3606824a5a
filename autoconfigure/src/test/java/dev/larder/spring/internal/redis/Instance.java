package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.Map;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/** One running copy of the test application. */
record Instance(ConfigurableApplicationContext context, Proxy network) implements AutoCloseable {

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

  Shop shop() {
    return context.getBean(Shop.class);
  }

  Map<String, Object> status(String cache) {
    return context.getBean(ClusterFeature.class).status(managed(cache));
  }

  boolean isConnected() {
    return status("local").get("connected").equals(true);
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
