package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;
import static org.awaitility.Awaitility.await;

import dev.larder.internal.Engine;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.metrics.LarderMetricsAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import reactor.core.publisher.Mono;

/** An application under a memory budget, and what Actuator and the meters show of it. */
class BudgetReportsTest {
  private static final long BUDGET = 64 * 1024;

  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final AtomicLong nanos = new AtomicLong();

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class)
          .withBean(Source.class, () -> new Source(nanos))
          .withBean(MeterRegistry.class, () -> meters)
          .withBean(
              LarderCustomizer.class,
              () ->
                  (name, builder) -> {
                    builder.timeSource(nanos::get);
                    if (name.equals("customized")) {
                      builder.maxEntries(7);
                    }
                  })
          .withConfiguration(
              AutoConfigurations.of(
                  LarderAutoConfiguration.class,
                  LarderEndpointAutoConfiguration.class,
                  LarderMetricsAutoConfiguration.class,
                  MetricsAutoConfiguration.class))
          .withPropertyValues(
              "larder.memory-budget=64KB",
              "spring.jmx.enabled=true",
              "management.endpoints.jmx.exposure.include=larder");

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  /** Each load takes ten milliseconds. */
  static class Source {
    private final AtomicLong nanos;

    Source(AtomicLong nanos) {
      this.nanos = nanos;
    }

    @Cacheable("plain")
    public String plain(int id) {
      nanos.addAndGet(10_000_000);
      return "value " + id;
    }

    @Cacheable(cacheNames = "sync", sync = true)
    public String sync(int id) {
      return plain(id);
    }

    @Cacheable("reactive")
    public Mono<String> reactive(int id) {
      return Mono.fromSupplier(() -> plain(id));
    }
  }

  private static Engine<Object, Object> engine(ApplicationContext context, String name) {
    return context.getBean(CacheRegistry.class).find(name).engine();
  }

  private static void fill(ApplicationContext context, String name) {
    Cache cache = context.getBean(CacheManager.class).getCache(name);
    IntStream.range(0, 200).forEach(key -> cache.put(key, new byte[1_000]));
  }

  private static Map<String, Object> describe(ApplicationContext context, String name) {
    engine(context, name).upkeep().maintain();
    return context
        .getBean(LarderEndpoint.class)
        .describe(name, Page.of(null, null, null), null, new Visibility(false, false));
  }

  @Test
  void cachesNamedAtRunTimeShareItAndABoundStandsOutside() {
    runner
        .withPropertyValues("larder.caches.own.max-entries=100")
        .run(
            context -> {
              List.of("one", "two", "own", "customized").forEach(name -> fill(context, name));

              assertThat(engine(context, "one").weight() + engine(context, "two").weight())
                  .isBetween(BUDGET * 9 / 10, BUDGET);
              assertThat(engine(context, "two").size()).isGreaterThan(20);
              assertThat(engine(context, "own").size()).isEqualTo(100);
              assertThat(engine(context, "customized").size()).isEqualTo(7);
              assertThat(describe(context, "own")).doesNotContainKey("budget");
              assertThat(meters.find("larder.budget.share").tag("cache", "own").gauge()).isNull();
            });
  }

  @Test
  void everyKindOfMethodIsTimedAndItsSavingShown() {
    runner.run(
        context -> {
          Source source = context.getBean(Source.class);
          for (int call = 0; call < 4; call++) {
            source.plain(1);
            source.sync(1);
            source.reactive(1).block();
          }

          long used = 0;
          for (String name : List.of("plain", "sync", "reactive")) {
            long weight = engine(context, name).weight();
            used += weight;
            assertThat(describe(context, name).get("budget"))
                .asInstanceOf(MAP)
                .containsEntry("share", weight)
                .containsEntry("missCost", "PT0.01S")
                .containsEntry("savedLoadTime", "PT0.03S");
            assertThat(meters.get("larder.budget.share").tag("cache", name).gauge().value())
                .isEqualTo(weight);
            assertThat(
                    meters
                        .get("larder.budget.saved.seconds")
                        .tag("cache", name)
                        .functionCounter()
                        .count())
                .isEqualTo(0.03);
          }
          assertThat(context.getBean(LarderEndpoint.class).caches())
              .containsEntry("budget", Map.of("max", BUDGET, "used", used, "caches", 3));
          assertThat(meters.get("larder.budget.max").gauge().value()).isEqualTo(BUDGET);
          assertThat(meters.get("larder.budget.used").gauge().value()).isEqualTo(used);
        });
  }

  @Test
  void memoryMovesInTheBackgroundAlsoWithoutSizeAdvice() {
    runner
        .withPropertyValues("larder.defaults.size-advice=false")
        .run(
            context -> {
              fill(context, "written");
              Source source = context.getBean(Source.class);

              await()
                  .atMost(Duration.ofMinutes(2))
                  .until(
                      () -> {
                        IntStream.range(0, 380).forEach(source::plain);
                        return engine(context, "plain").size() == 380;
                      });

              assertThat(engine(context, "plain").weight()).isGreaterThan(BUDGET * 2 / 3);
              assertThat(describe(context, "plain").get("curve")).asInstanceOf(LIST).isEmpty();
            });
  }

  @Test
  void aResizeStandsWithinTheBudgetAndIsRefusedBeyondIt() {
    runner.run(
        context -> {
          LarderEndpoint endpoint = context.getBean(LarderEndpoint.class);
          fill(context, "books");

          assertThat(endpoint.resize("books", "5000")).containsEntry("maxWeight", 5_000L);
          fill(context, "books");
          assertThat(engine(context, "books").size()).isEqualTo(4);
          assertThatExceptionOfType(InvalidEndpointRequestException.class)
              .isThrownBy(() -> endpoint.resize("books", "-1"))
              .withMessageContaining("from 0 to 65536 bytes");
        });
  }

  @Test
  void aRemovedCacheLeavesItsShareToOthers() {
    runner.run(
        context -> {
          fill(context, "tenant");

          context.getBean(LarderCacheManager.class).removeCache("tenant");

          assertThat(meters.get("larder.budget.used").gauge().value()).isZero();
          assertThat(meters.find("larder.budget.share").tag("cache", "tenant").gauge()).isNull();
        });
  }
}
