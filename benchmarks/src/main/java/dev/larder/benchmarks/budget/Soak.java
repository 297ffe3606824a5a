package dev.larder.benchmarks.budget;

import dev.larder.Larder;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Runs 50 caches of mixed values under {@code memory-budget: 50%}, and compares the heap that they
 * keep alive with the sum of their weights. Every round, other caches get most of the traffic, so
 * each grows and shrinks. Give it a small heap. An {@link OutOfMemoryError} ends it.
 */
public final class Soak {
  private static final int CACHES = 50;
  private static final int BUSY_CACHES = 5;
  private static final int ROUNDS = 10;
  private static final int REQUESTS_PER_SECOND = 20_000;
  private static final int SECONDS_PER_ROUND = 30;
  private static final int BURST = 100;

  /** For each kind of value, about as many keys as take 40 MB. */
  private static final int[] KEYS = {300_000, 100_000, 15_000, 25_000, 2_000};

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  record Row(long id, String title, BigDecimal price, LocalDate published) {}

  private Soak() {}

  /** Prints a row for each round. */
  public static void main(String[] args) {
    try (ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Application.class)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(
                "logging.level.root=warn", "larder.memory-budget=50%", "larder.defaults.ttl=10m")
            .run()) {
      CacheManager manager = context.getBean(CacheManager.class);
      long before = liveHeap();
      List<Cache> caches =
          IntStream.range(0, CACHES).mapToObj(i -> manager.getCache("cache-" + i)).toList();
      System.out.println("| Second | Estimate, MB | Live heap, MB | Ratio |");
      for (int round = 0; round < ROUNDS; round++) {
        int firstBusy = round * BUSY_CACHES % CACHES;
        CompletableFuture<?> other =
            CompletableFuture.runAsync(() -> request(caches, firstBusy, 1));
        request(caches, firstBusy, 2);
        other.join();
        double live = (double) (liveHeap() - before) / (1 << 20);
        double estimate =
            caches.stream()
                    .mapToDouble(cache -> (double) ((Larder<?, ?>) cache.getNativeCache()).weight())
                    .sum()
                / (1 << 20);
        System.out.printf(
            "| %d | %.1f | %.1f | %.3f |%n",
            (round + 1) * SECONDS_PER_ROUND, estimate, live, live / estimate);
      }
    }
  }

  /** Makes one of two threads' requests for a round. */
  private static void request(List<Cache> caches, int firstBusy, long seed) {
    SplittableRandom random = new SplittableRandom(seed * CACHES + firstBusy);
    int bursts = SECONDS_PER_ROUND * REQUESTS_PER_SECOND / 2 / BURST;
    long start = System.nanoTime();
    for (int burst = 0; burst < bursts; burst++) {
      for (int i = 0; i < BURST; i++) {
        int index =
            random.nextInt(10) == 0
                ? random.nextInt(CACHES)
                : firstBusy + random.nextInt(BUSY_CACHES);
        int kind = index % KEYS.length;
        long key = random.nextInt(1 + random.nextInt(KEYS[kind]));
        caches.get(index).get(key, () -> value(kind, key));
      }
      LockSupport.parkNanos(
          start + SECONDS_PER_ROUND * 1_000_000_000L * burst / bursts - System.nanoTime());
    }
  }

  private static Object value(int kind, long key) {
    return switch (kind) {
      case 0 -> "value " + key;
      case 1 -> row(key);
      case 2 -> IntStream.range(0, 1 + (int) (key % 20)).mapToObj(i -> row(key + i)).toList();
      case 3 -> attributes(key);
      default -> new byte[100 + (int) (key * 7_919 % 40_000)];
    };
  }

  private static Row row(long id) {
    return new Row(
        id, "The title of book " + id, BigDecimal.valueOf(id + 1_000, 2), LocalDate.ofEpochDay(id));
  }

  private static Map<String, String> attributes(long key) {
    Map<String, String> attributes = new HashMap<>();
    IntStream.range(0, 10).forEach(i -> attributes.put("name " + i, "text " + (key + i)));
    return attributes;
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
