package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.spring.internal.cache.CacheAdapter;
import java.time.Duration;
import java.util.UUID;
import javax.cache.CacheManager;
import org.cache2k.Cache2kBuilder;
import org.cache2k.extra.spring.SpringCache2kCache;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.jcache.JCacheCache;

/** The caches under test, each behind its own Spring adapter, with a TTL and statistics on. */
public enum Provider {
  /** As the starter builds it by default, size advice included. */
  LARDER,
  LARDER_NO_ADVICE,
  LARDER_ADAPTIVE,
  LARDER_S3_FIFO,
  CACHE2K,
  CAFFEINE,
  CAFFEINE_SAME_THREAD,
  EHCACHE,
  /** No bound, TTL or statistics: the limit of what a cache could do. */
  MAP;

  private static final Duration TTL = Duration.ofHours(1);

  /** Returns an empty cache of this many entries, none of which expires during a run. */
  public Cache open(long bound) {
    return open(bound, TTL);
  }

  /** Returns an empty cache of this many entries. Only Ehcache needs the TTL. */
  public Cache open(long bound, @Nullable Duration ttl) {
    return switch (this) {
      case LARDER -> larder(Policy.LRU, bound, ttl, true);
      case LARDER_NO_ADVICE -> larder(Policy.LRU, bound, ttl, false);
      case LARDER_ADAPTIVE -> larder(Policy.ADAPTIVE, bound, ttl, true);
      case LARDER_S3_FIFO -> larder(Policy.S3_FIFO, bound, ttl, true);
      case CACHE2K ->
          new SpringCache2kCache(
              (ttl == null ? cache2k(bound) : cache2k(bound).expireAfterWrite(ttl)).build());
      case CAFFEINE -> new CaffeineCache(name(), caffeine(bound, ttl).build());
      case CAFFEINE_SAME_THREAD ->
          new CaffeineCache(name(), caffeine(bound, ttl).executor(Runnable::run).build());
      case EHCACHE -> ehcache(bound, requireNonNull(ttl));
      case MAP -> new ConcurrentMapCache(name());
    };
  }

  public boolean isLarder() {
    return name().startsWith("LARDER");
  }

  /** Tells whether this is another library's cache. */
  public boolean isPeer() {
    return !isLarder() && this != MAP;
  }

  /** Returns a Larder cache with this policy. */
  public static Cache larder(Policy policy, long bound) {
    return larder(policy, bound, TTL, true);
  }

  /** Returns a cache2k that never exceeds its bound, as a comparison of hit ratios needs. */
  public static Cache strictCache2k(long bound) {
    return new SpringCache2kCache(cache2k(bound).strictEviction(true).build());
  }

  private static Cache larder(Policy policy, long bound, @Nullable Duration ttl, boolean advice) {
    EngineBuilder<Object, Object> builder =
        (EngineBuilder<Object, Object>) Larder.builder().policy(policy).maxEntries(bound).ttl(ttl);
    if (advice) {
      builder.observer(SizeAdvisor::new);
    }
    return CacheAdapter.create(
        "larder", builder.entries(CacheAdapter.entries()).build(), true, false);
  }

  private static Cache2kBuilder<Object, Object> cache2k(long bound) {
    return Cache2kBuilder.of(Object.class, Object.class)
        .entryCapacity(bound)
        .permitNullValues(true);
  }

  private static Caffeine<Object, Object> caffeine(long bound, @Nullable Duration ttl) {
    Caffeine<Object, Object> builder = Caffeine.newBuilder().maximumSize(bound).recordStats();
    return ttl == null ? builder : builder.expireAfterWrite(ttl);
  }

  private static Cache ehcache(long bound, Duration ttl) {
    var configuration =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
                Object.class, Object.class, ResourcePoolsBuilder.heap(bound))
            .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(ttl));
    CacheManager manager = new EhcacheCachingProvider().getCacheManager();
    String name = UUID.randomUUID().toString();
    var cache =
        manager.createCache(name, Eh107Configuration.fromEhcacheCacheConfiguration(configuration));
    manager.enableStatistics(name, true);
    return new JCacheCache(cache);
  }
}
