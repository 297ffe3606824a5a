package dev.larder.benchmarks.context;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.metrics.LarderMetricsAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts, scrapes and closes a context whose caches each have two settings and their meters. */
public final class ManyCaches {
  private static final int WARM_UPS = 3;
  private static final int ROUNDS = 7;

  @EnableCaching
  @ImportAutoConfiguration({LarderAutoConfiguration.class, LarderMetricsAutoConfiguration.class})
  static class Application {}

  private ManyCaches() {}

  /** Prints the median milliseconds for 200 and 2,000 caches. */
  public static void main(String[] args) {
    IntStream.range(0, WARM_UPS).forEach(round -> run(2_000));
    System.out.println("| Caches | Start | Scrape | Close |");
    for (int caches : new int[] {200, 2_000}) {
      List<long[]> rounds = IntStream.range(0, ROUNDS).mapToObj(round -> run(caches)).toList();
      System.out.printf(
          "| %d | %.1f | %.1f | %.1f |%n",
          caches, median(rounds, 0), median(rounds, 1), median(rounds, 2));
    }
  }

  private static double median(List<long[]> rounds, int step) {
    return rounds.stream().mapToLong(round -> round[step]).sorted().toArray()[ROUNDS / 2] / 1e6;
  }

  private static long[] run(int caches) {
    String[] names = new String[caches];
    Arrays.setAll(names, i -> "cache-" + i);
    Map<String, Object> settings = new HashMap<>();
    settings.put("logging.level.root", "warn");
    settings.put("spring.cache.cache-names", String.join(",", names));
    for (String name : names) {
      settings.put("larder.caches." + name + ".ttl", "10m");
      settings.put("larder.caches." + name + ".max-entries", "500");
    }
    MeterRegistry meters = new SimpleMeterRegistry();
    System.gc();

    long begun = System.nanoTime();
    ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Application.class)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(settings)
            .run();
    context.getBeanProvider(MeterBinder.class).forEach(binder -> binder.bindTo(meters));
    long started = System.nanoTime();
    double[] sum = {0};
    meters.forEachMeter(meter -> meter.measure().forEach(value -> sum[0] += value.getValue()));
    long scraped = System.nanoTime();
    context.close();
    long closed = System.nanoTime();

    if (sum[0] < 500.0 * caches) {
      throw new IllegalStateException("The scrape missed the caches' bounds");
    }
    return new long[] {started - begun, scraped - started, closed - scraped};
  }
}
