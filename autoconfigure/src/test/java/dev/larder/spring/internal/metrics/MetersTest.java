package dev.larder.spring.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Larder;
import dev.larder.Lease;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;

class MetersTest {
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final AtomicLong nanoTime = new AtomicLong();

  private final ApplicationContextRunner bare =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class)
          .withConfiguration(
              AutoConfigurations.of(
                  LarderAutoConfiguration.class, LarderMetricsAutoConfiguration.class));

  private final ApplicationContextRunner runner =
      bare.withConfiguration(AutoConfigurations.of(MetricsAutoConfiguration.class))
          .withBean(MeterRegistry.class, () -> meters)
          .withBean(
              LarderCustomizer.class,
              () ->
                  (name, builder) ->
                      builder.maxWeight(20).weigher((key, value) -> 10).timeSource(nanoTime::get));

  @Test
  void aCacheMadeAtRunTimeHasTheStandardMetersAndRemovalsByCause() {
    runner.run(
        context -> {
          Cache cache = context.getBean(CacheManager.class).getCache("books");
          List.of(1, 2, 3, 4, 5, 5).forEach(key -> cache.put(key, new Object()));
          List.of(1, 5, 5).forEach(cache::get);
          cache.evict(4);

          assertThat(value("cache.gets", "result", "hit")).isEqualTo(2);
          assertThat(value("cache.gets", "result", "miss")).isEqualTo(1);
          assertThat(value("cache.puts")).isEqualTo(6);
          assertThat(value("cache.evictions")).isEqualTo(3);
          assertThat(value("cache.size")).isEqualTo(1);
          assertThat(value("larder.removals", "cause", "size")).isEqualTo(3);
          assertThat(value("larder.removals", "cause", "replaced")).isEqualTo(1);
          assertThat(value("larder.removals", "cause", "explicit")).isEqualTo(1);
        });
  }

  @Test
  void weightsFollowLeasesAndResizes() {
    runner.run(
        context -> {
          context.getBean(CacheManager.class).getCache("books").put(1, "one");
          Larder<Object, Object> books =
              context.getBean(CacheRegistry.class).find("books").engine();
          books.resize(50);
          assertThat(value("larder.weight")).isEqualTo(10);
          assertThat(value("larder.weight.max")).isEqualTo(50);

          try (Lease<Object> lease = books.lease(1)) {
            assertThat(lease.get()).isEqualTo("one");
            assertThat(value("larder.weight")).isZero();
            assertThat(value("larder.leased.weight")).isEqualTo(10);
            assertThat(value("larder.leased.entries")).isEqualTo(1);
          }
        });
  }

  @Test
  void loadsAreTimedWhetherOrNotTheyFail() {
    runner.run(
        context -> {
          Cache cache = context.getBean(CacheManager.class).getCache("books");
          cache.get(1, () -> nanoTime.addAndGet(TimeUnit.SECONDS.toNanos(3)));
          assertThatThrownBy(() -> cache.get(2, () -> Integer.parseInt("two")))
              .hasCauseInstanceOf(NumberFormatException.class);

          assertThat(value("larder.loads")).isEqualTo(2);
          assertThat(value("larder.load.failures")).isEqualTo(1);
          assertThat(meters.get("larder.loads").functionTimer().totalTime(TimeUnit.SECONDS))
              .isEqualTo(3);
        });
  }

  @Test
  void aCacheMadeAtStartUpHasBootsTags() {
    runner
        .withPropertyValues("spring.cache.cache-names=books")
        .run(
            context ->
                assertThat(meters.get("cache.size").gauge().getId().getTags())
                    .containsExactly(
                        Tag.of("cache", "books"),
                        Tag.of("cache.manager", "cacheManager"),
                        Tag.of("name", "books")));
  }

  @Test
  void aManagerThatTheApplicationDeclaresIsTaggedWithItsName() {
    runner
        .withBean("localCacheManager", LarderCacheManager.class)
        .run(
            context -> {
              context.getBean(CacheManager.class).getCache("books").put(1, "one");

              assertThat(value("cache.size", "cache.manager", "local")).isEqualTo(1);
            });
  }

  @Test
  void backsOffWithoutMicrometer() {
    bare.withClassLoader(new FilteredClassLoader("io.micrometer.core"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(CacheManager.class)
                    .doesNotHaveBean("larderMeters"));
  }

  private double value(String name, String... tags) {
    return meters
        .get(name)
        .tag("cache", "books")
        .tags(tags)
        .meter()
        .measure()
        .iterator()
        .next()
        .getValue();
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}
