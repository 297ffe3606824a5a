package dev.larder.spring.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.common.KeyValue;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import reactor.core.publisher.Mono;

class ObservationsTest {
  private static final String KEY = "secret-key";

  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final ObservationRegistry observations = ObservationRegistry.create();
  private final List<Observation.Context> stopped = new CopyOnWriteArrayList<>();
  private final AtomicLong nanos = new AtomicLong();

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class, Prices.class)
          .withConfiguration(
              AutoConfigurations.of(
                  LarderAutoConfiguration.class,
                  LarderMetricsAutoConfiguration.class,
                  MetricsAutoConfiguration.class))
          .withBean(MeterRegistry.class, () -> meters)
          .withBean(ObservationRegistry.class, () -> observations)
          .withBean(
              LarderCustomizer.class,
              () ->
                  (name, builder) -> builder.timeSource(nanos::get).refreshExecutor(Runnable::run));

  ObservationsTest() {
    observations
        .observationConfig()
        .observationHandler(new DefaultMeterObservationHandler(meters))
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return true;
              }

              @Override
              public void onStop(Observation.Context context) {
                stopped.add(context);
              }
            });
  }

  @AfterEach
  void noScopeIsLeftOpen() {
    assertThat(observations.getCurrentObservation()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLoadIsTheParentOfWhatTheMethodObservesAndAHitIsNothing(boolean sync) {
    run(
        prices -> {
          method(prices, sync).apply(KEY, this::query);
          method(prices, sync).apply(KEY, this::query);

          assertThat(stopped)
              .extracting(Observation.Context::getName)
              .containsExactly("query", "larder.load");
          assertThat(stopped.get(0).getParentObservation().getContextView())
              .isSameAs(stopped.get(1));
          assertThat(tags(1))
              .containsExactly(
                  "cache=prices", "exception=none", "outcome=success", "refresh=false");
          assertThat(meters.get("larder.load").tag("outcome", "success").timer().count())
              .isEqualTo(1);
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureShowsItsClassAndNeitherItsMessageNorTheKey(boolean sync) {
    run(
        prices -> {
          assertThatThrownBy(() -> method(prices, sync).apply(KEY, () -> Integer.valueOf(KEY)))
              .hasMessageContaining(KEY);

          assertThat(tags(0)).contains("exception=NumberFormatException", "outcome=failure");
          assertThat(stopped.get(0).getError())
              .hasMessage("java.lang.NumberFormatException")
              .hasNoCause();
          assertThat(stopped.get(0).toString()).doesNotContain(KEY);
        });
  }

  @Test
  void theScopesOfTwoCachesNest() {
    run(
        prices -> {
          Observation request = Observation.start("request", observations);
          request.scoped(
              () -> {
                prices.inTwoCaches(KEY, this::query);
                assertThat(observations.getCurrentObservation()).isSameAs(request);
              });

          assertThat(stopped)
              .extracting(Observation.Context::getContextualName)
              .containsExactly(null, "load others", "load prices");
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"future", "syncFuture", "mono", "syncMono"})
  void anAsynchronousLoadRunsUntilItsResultComes(String kind) {
    run(
        prices -> {
          CompletableFuture<Object> source = new CompletableFuture<>();
          CompletableFuture<Object> result =
              switch (kind) {
                case "future" -> prices.future(KEY, source);
                case "syncFuture" -> prices.syncFuture(KEY, source);
                case "mono" -> prices.mono(KEY, source).toFuture();
                default -> prices.syncMono(KEY, source).toFuture();
              };
          noScopeIsLeftOpen();
          assertThat(stopped).isEmpty();
          assertThat(running()).isEqualTo(1);
          assertThat(oldest()).isPositive();

          source.completeExceptionally(new ArithmeticException());

          assertThat(result).isCompletedExceptionally();
          assertThat(stopped).hasSize(1);
          assertThat(tags(0)).contains("exception=ArithmeticException", "outcome=failure");
          assertThat(running()).isZero();
          assertThat(oldest()).isZero();
        });
  }

  @Test
  void aPublisherFindsItsLoadInReactorsContext() {
    run(
        prices -> {
          Observation parent = (Observation) prices.parentInContext(KEY).block();

          assertThat(parent.getContext()).isSameAs(stopped.get(0));
        });
  }

  @Test
  void anOverdueLoadStillRunsAndItsTimeoutIsCounted() {
    runner
        .withPropertyValues("larder.defaults.load-timeout=10ms")
        .run(
            context -> {
              CompletableFuture<Object> result =
                  context.getBean(Prices.class).syncFuture(KEY, new CompletableFuture<>());
              nanos.addAndGet(Duration.ofSeconds(1).toNanos());

              assertThat(result).failsWithin(Duration.ofSeconds(30));
              assertThat(
                      meters
                          .get("larder.load.timeouts")
                          .tag("cache", "prices")
                          .functionCounter()
                          .count())
                  .isEqualTo(1);
              assertThat(running()).isEqualTo(1);
              CacheRegistry registry = context.getBean(CacheRegistry.class);
              assertThat(registry.status(registry.find("prices")).get("loads").toString())
                  .startsWith("{running=1, oldest=PT");
            });
  }

  @Test
  void aRefreshIsMarkedAndCounted() {
    runner
        .withPropertyValues("larder.defaults.refresh-after=1m")
        .run(
            context -> {
              Prices prices = context.getBean(Prices.class);
              prices.plain(KEY, () -> 1);
              nanos.addAndGet(Duration.ofMinutes(2).toNanos());
              prices.plain(KEY, () -> 2);

              assertThat(tags(1)).contains("outcome=success", "refresh=true");
              assertThat(
                      Stream.of("success", "failure", "skipped")
                          .map(
                              outcome ->
                                  meters
                                      .get("larder.refreshes")
                                      .tags("cache", "prices", "outcome", outcome)
                                      .functionCounter()
                                      .count()))
                  .containsExactly(1.0, 0.0, 0.0);
            });
  }

  @Test
  void loadsThatNeverEndAreFollowedOnlyUpToALimit() {
    runner.run(
        context -> {
          CompletableFuture<Object> first = new CompletableFuture<>();
          for (int key = 0; key <= RunningLoads.LIMIT; key++) {
            CompletableFuture<Object> source = key == 0 ? first : new CompletableFuture<>();
            context.getBean(CacheManager.class).getCache("prices").retrieve(key, () -> source);
          }
          first.complete("late");

          assertThat(running()).isEqualTo(RunningLoads.LIMIT);
          assertThat(meters.get("larder.load.active").longTaskTimer().activeTasks())
              .isEqualTo(RunningLoads.LIMIT);
          assertThat(stopped).hasSize(1);
          assertThat(tags(0)).contains("outcome=unknown");
        });
  }

  private void run(Consumer<Prices> test) {
    runner.run(context -> test.accept(context.getBean(Prices.class)));
  }

  private Object query() {
    return Observation.createNotStarted("query", observations).observe(() -> "price");
  }

  private Stream<String> tags(int observation) {
    return stopped.get(observation).getAllKeyValues().stream()
        .map((KeyValue tag) -> tag.getKey() + "=" + tag.getValue());
  }

  private double running() {
    return meters.get("larder.loads.running").tag("cache", "prices").gauge().value();
  }

  private double oldest() {
    return meters
        .get("larder.loads.oldest")
        .tag("cache", "prices")
        .timeGauge()
        .value(TimeUnit.NANOSECONDS);
  }

  private static BiFunction<String, Supplier<Object>, Object> method(Prices prices, boolean sync) {
    return sync ? prices::sync : prices::plain;
  }

  static class Prices {
    @Cacheable("prices")
    Mono<Object> parentInContext(String key) {
      return Mono.deferContextual(context -> Mono.just(context.get("micrometer.observation")));
    }

    @Cacheable(cacheNames = "prices", key = "#key")
    Object plain(String key, Supplier<Object> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "prices", key = "#key", sync = true)
    Object sync(String key, Supplier<Object> source) {
      return source.get();
    }

    @Cacheable(
        cacheNames = {"prices", "others"},
        key = "#key")
    Object inTwoCaches(String key, Supplier<Object> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "prices", key = "#key")
    CompletableFuture<Object> future(String key, CompletableFuture<Object> source) {
      return source;
    }

    @Cacheable(cacheNames = "prices", key = "#key", sync = true)
    CompletableFuture<Object> syncFuture(String key, CompletableFuture<Object> source) {
      return source;
    }

    @Cacheable(cacheNames = "prices", key = "#key")
    Mono<Object> mono(String key, CompletableFuture<Object> source) {
      return Mono.fromFuture(source);
    }

    @Cacheable(cacheNames = "prices", key = "#key", sync = true)
    Mono<Object> syncMono(String key, CompletableFuture<Object> source) {
      return Mono.fromFuture(source);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}
