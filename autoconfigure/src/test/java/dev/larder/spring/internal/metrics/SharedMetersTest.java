package dev.larder.spring.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.EnableCaching;

class SharedMetersTest {
  private final MeterRegistry meters = new SimpleMeterRegistry();

  @EnableCaching
  static class Application {}

  private void withManager(Consumer<LarderCacheManager> test) {
    ObservationRegistry observations = ObservationRegistry.create();
    observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(meters));
    meters.config().commonTags("region", "eu");
    new ApplicationContextRunner()
        .withUserConfiguration(Application.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class, LarderMetricsAutoConfiguration.class))
        .withBean(ObservationRegistry.class, () -> observations)
        .withPropertyValues("larder.caches[*-books].max-entries=10")
        .run(
            context -> {
              context.getBeanProvider(MeterBinder.class).forEach(binder -> binder.bindTo(meters));
              test.accept(context.getBean(LarderCacheManager.class));
            });
  }

  private static void missAndHit(Cache cache) {
    cache.get(1, () -> "Dune");
    cache.get(1);
  }

  private double value(String name, String... tags) {
    return meters.get(name).tags(tags).meter().measure().iterator().next().getValue();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, MeterSet.MANY + 1})
  void aPatternsCachesAddUpInOneSetWhoseCountersNeverGoBack(int tenants) {
    withManager(
        manager -> {
          IntStream.range(0, tenants).forEach(i -> missAndHit(manager.getCache(i + "-books")));

          assertThat(meters.getMeters()).allMatch(m -> m.getId().getTag("cache").equals("*-books"));
          assertThat(value("cache.gets", "result", "hit")).isEqualTo(tenants);
          assertThat(value("larder.weight.max")).isEqualTo(10 * tenants);
          assertThat(meters.get("larder.load").timer().count()).isEqualTo(tenants);

          manager.getCache("0-books").get(1);
          assertThat(value("cache.gets", "result", "hit")).isEqualTo(tenants + 1);

          manager.getCache("0-books").get(1);
          manager.getCacheNames().forEach(manager::removeCache);
          assertThat(value("cache.gets", "result", "hit")).isEqualTo(tenants + 2);
          assertThat(value("larder.removals", "cause", "explicit")).isEqualTo(tenants);
          assertThat(value("cache.size")).isZero();

          missAndHit(manager.getCache("0-books"));
          assertThat(meters.get("larder.loads").functionTimer().count()).isEqualTo(tenants + 1);
          assertThat(value("cache.size")).isOne();
        });
  }

  @Test
  void oneUnboundedCacheMakesItsPatternUnbounded() {
    withManager(
        manager -> {
          manager.getCache("a-books");
          manager.getCache("b-books").getNativeCache().resize(-1);

          assertThat(value("larder.weight.max")).isEqualTo(-1);
        });
  }

  @Test
  void aCacheWithoutAPatternTakesItsMetersWithIt() {
    withManager(
        manager -> {
          missAndHit(manager.getCache("acme"));
          missAndHit(manager.getCache("acme"));

          manager.removeCache("acme");
          assertThat(meters.getMeters()).isEmpty();

          missAndHit(manager.getCache("acme"));
          assertThat(value("cache.gets", "result", "hit")).isOne();
        });
  }
}
