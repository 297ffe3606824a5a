package dev.larder.benchmarks.context;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.spring.internal.actuator.CacheLogAutoConfiguration;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.metrics.LarderMetricsAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * What a cache for each tenant costs. Each has a bound, a TTL, statistics, and one entry that was
 * loaded and then hit. Larder's have their meters too. Times are processor time.
 */
public final class TenantCaches {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  private static final int CACHES = 20_000;
  private static final Duration SETTLING = Duration.ofSeconds(2);
  private static final Duration IDLE = Duration.ofSeconds(10);

  @EnableCaching
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    LarderMetricsAutoConfiguration.class,
    CacheLogAutoConfiguration.class
  })
  static class Application {}

  private TenantCaches() {}

  /** Prints a row for Caffeine and two for Larder. */
  public static void main(String[] args) throws InterruptedException {
    System.out.println(
        "| | Bytes a cache | Idle, percent of a core | First half made in, ms | Second half | Meters |"
            + " Scrape, ms |");
    CaffeineCacheManager caffeine = new CaffeineCacheManager();
    caffeine.setCaffeine(
        Caffeine.newBuilder().maximumSize(500).expireAfterWrite(Duration.ofHours(1)).recordStats());
    measure("Caffeine", caffeine, new SimpleMeterRegistry());
    measureLarder("Larder", "larder.caches[*:books].max-entries", "500");
    measureLarder("Larder, sharing a budget", "larder.memory-budget", "25%");
  }

  private static void measureLarder(String row, String boundProperty, String bound)
      throws InterruptedException {
    try (ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Application.class)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(Map.of("logging.level.root", "error"))
            .properties(Map.of("larder.caches[*:books].ttl", "1h", boundProperty, bound))
            .run()) {
      MeterRegistry meters = new SimpleMeterRegistry();
      context.getBeanProvider(MeterBinder.class).forEach(binder -> binder.bindTo(meters));
      measure(row, context.getBean(CacheManager.class), meters);
    }
  }

  private static void measure(String provider, CacheManager manager, MeterRegistry meters)
      throws InterruptedException {
    // Loads the classes, which no cache should be charged for.
    make(manager, -1, 0);
    long before = liveHeap();
    double firstHalf = millis(() -> make(manager, 0, CACHES / 2));
    double secondHalf = millis(() -> make(manager, CACHES / 2, CACHES));
    Thread.sleep(SETTLING.toMillis());
    long bytes = (liveHeap() - before) / CACHES;

    double idle = 100.0 * cpuWhileIdle() / IDLE.toNanos();

    double scrape = Double.MAX_VALUE;
    for (int round = 0; round < 5; round++) {
      scrape = Math.min(scrape, millis(() -> scrape(meters)));
    }
    if (manager.getCacheNames().size() <= CACHES) {
      throw new IllegalStateException("Caches are missing");
    }
    System.out.printf(
        "| %s | %d | %.2f | %.0f | %.0f | %d | %.0f |%n",
        provider, bytes, idle, firstHalf, secondHalf, meters.getMeters().size(), scrape);
  }

  private static void make(CacheManager manager, int from, int to) {
    for (int tenant = from; tenant < to; tenant++) {
      Cache cache = Objects.requireNonNull(manager.getCache("tenant-" + tenant + ":books"));
      cache.get(1, () -> "Dune");
      Objects.requireNonNull(cache.get(1), "The entry that was just loaded is gone");
    }
  }

  private static void scrape(MeterRegistry meters) {
    meters.forEachMeter(meter -> meter.measure().forEach(value -> value.getValue()));
  }

  private static double millis(Runnable work) {
    long begun = THREADS.getCurrentThreadCpuTime();
    work.run();
    return (THREADS.getCurrentThreadCpuTime() - begun) / 1e6;
  }

  /** Goes thread by thread, since one that ends meanwhile takes its total with it. */
  private static long cpuWhileIdle() throws InterruptedException {
    Map<Long, Long> before = new HashMap<>();
    for (long id : THREADS.getAllThreadIds()) {
      before.put(id, THREADS.getThreadCpuTime(id));
    }
    Thread.sleep(IDLE.toMillis());
    long used = 0;
    for (long id : THREADS.getAllThreadIds()) {
      used += Math.max(0, THREADS.getThreadCpuTime(id) - before.getOrDefault(id, 0L));
    }
    return used;
  }

  private static long liveHeap() {
    System.gc();
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
