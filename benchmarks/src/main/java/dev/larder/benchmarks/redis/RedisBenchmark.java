package dev.larder.benchmarks.redis;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import java.io.IOException;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import redis.embedded.RedisServer;

/**
 * Times hits through Spring's {@code Cache} on one thread, and how long an eviction takes to reach
 * a second instance. The contenders take turns in short rounds, so that they share the noise.
 */
public final class RedisBenchmark {
  private static final String HOST = "127.0.0.1";
  private static final int KEYS = 2_000;
  private static final int WARM_UP_ROUNDS = 25;
  private static final int ROUNDS = 31;
  private static final int LOCAL_PASSES = 200;
  private static final int EVICTIONS = 10_000;
  private static final Long[] IDS = LongStream.range(0, KEYS).boxed().toArray(Long[]::new);

  private RedisBenchmark() {}

  /** Starts Redis and two instances, and prints the figures. */
  public static void main(String[] args) throws IOException, InterruptedException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    RedisServer redis =
        RedisServer.newRedisServer().bind(HOST).port(port).setting("save \"\"").build();
    redis.start();
    try (ConfigurableApplicationContext a = instance(port);
        ConfigurableApplicationContext b = instance(port)) {
      hits(a, "record", id -> new Book(id, "The title of book " + id, "Its author", 1900));
      hits(a, "text", id -> "The title of book " + id);
      invalidation(a, b);
    } finally {
      redis.stop();
    }
  }

  private static ConfigurableApplicationContext instance(int port) {
    return new SpringApplicationBuilder(Application.class)
        .web(WebApplicationType.NONE)
        .bannerMode(Banner.Mode.OFF)
        .properties(
            "logging.level.root=warn",
            "spring.application.name=benchmark",
            "spring.data.redis.host=" + HOST,
            "spring.data.redis.port=" + port,
            "spring.cache.cache-names=localrecord,localtext,remoterecord,remotetext,watched",
            "larder.cluster.timeout=5s",
            "larder.defaults.ttl=1h",
            "larder.defaults.cluster=shared",
            // Read in a cycle, these never have the key locally.
            "larder.caches.remoterecord.max-entries=100",
            "larder.caches.remotetext.max-entries=100",
            "larder.caches.watched.cluster=invalidate",
            "larder.caches.watched.hooks=removals")
        .run();
  }

  private static void hits(
      ConfigurableApplicationContext app, String kind, LongFunction<Object> values) {
    RedisCacheManager peers =
        RedisCacheManager.builder(app.getBean(RedisConnectionFactory.class))
            .cacheDefaults(
                RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofHours(1)))
            .build();
    Cache peer = Objects.requireNonNull(peers.getCache(kind));
    Cache remote = cache(app, "remote" + kind);
    Cache local = cache(app, "local" + kind);
    for (Long id : IDS) {
      for (Cache cache : new Cache[] {peer, remote, local}) {
        cache.get(id, () -> values.apply(id));
      }
    }
    double[] peerNanos = new double[ROUNDS];
    double[] remoteNanos = new double[ROUNDS];
    double[] localNanos = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      int at = Math.max(round, 0);
      peerNanos[at] = nanosPerHit(peer, 1);
      remoteNanos[at] = nanosPerHit(remote, 1);
      localNanos[at] = nanosPerHit(local, LOCAL_PASSES);
      ratios[at] = remoteNanos[at] / peerNanos[at];
    }
    System.out.printf("%nA hit on a %s: median (quartiles) of %d rounds%n", kind, ROUNDS);
    print("RedisCacheManager, ns", peerNanos);
    print("Larder from Redis, ns", remoteNanos);
    print("Larder local, ns", localNanos);
    print("from Redis / peer", ratios);
    System.out.printf(
        "  %-24s %10.0f%n", "peer / local", quantile(peerNanos, 0.5) / quantile(localNanos, 0.5));
  }

  private static double nanosPerHit(Cache cache, int passes) {
    long start = System.nanoTime();
    for (int pass = 0; pass < passes; pass++) {
      for (Long id : IDS) {
        Cache.ValueWrapper hit = cache.get(id);
        if (hit == null || hit.get() == null) {
          throw new IllegalStateException("A miss in " + cache.getName());
        }
      }
    }
    return (double) (System.nanoTime() - start) / passes / KEYS;
  }

  /** From the call of {@code evict} on one instance to the removal hook on the other. */
  private static void invalidation(
      ConfigurableApplicationContext a, ConfigurableApplicationContext b)
      throws InterruptedException {
    Cache writer = cache(a, "watched");
    Cache reader = cache(b, "watched");
    BlockingQueue<Long> removals = b.getBean(Removals.class).times;
    double[] millis = new double[EVICTIONS];
    for (int i = -EVICTIONS / 2; i < EVICTIONS; i++) {
      reader.get(i, () -> "value");
      long start = System.nanoTime();
      writer.evict(i);
      long end = Objects.requireNonNull(removals.poll(10, TimeUnit.SECONDS), "No invalidation");
      millis[Math.max(i, 0)] = (end - start) / 1e6;
    }
    System.out.printf(
        "%nInvalidation delay over %d evictions, ms: median %.2f, 99th percentile %.2f, most %.2f%n",
        EVICTIONS, quantile(millis, 0.5), quantile(millis, 0.99), quantile(millis, 1));
  }

  private static void print(String label, double[] samples) {
    System.out.printf(
        "  %-24s %10.2f (%.2f to %.2f)%n",
        label, quantile(samples, 0.5), quantile(samples, 0.25), quantile(samples, 0.75));
  }

  private static double quantile(double[] samples, double share) {
    double[] sorted = Arrays.stream(samples).sorted().toArray();
    return sorted[(int) Math.round(share * (sorted.length - 1))];
  }

  private static Cache cache(ConfigurableApplicationContext app, String name) {
    return Objects.requireNonNull(app.getBean(CacheManager.class).getCache(name));
  }

  /** Serializable for the peer, whose default is Java serialization. */
  record Book(long id, String title, String author, int year) implements Serializable {}

  static final class Removals implements Hooks<Object, Object> {
    final BlockingQueue<Long> times = new LinkedBlockingQueue<>();

    @Override
    public void onRemoval(Object key, Object value, RemovalCause cause) {
      times.add(System.nanoTime());
    }
  }

  @EnableCaching
  @EnableAutoConfiguration
  static class Application {

    @Bean
    Removals removals() {
      return new Removals();
    }
  }
}
