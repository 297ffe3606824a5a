package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.WHOLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.InvalidSettingException;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/** Whatever a feature throws, the application starts, runs and stops. */
@ExtendWith(OutputCaptureExtension.class)
class FailingFeatureTest {

  /** Joins a cache by doing this. The cache "needy" cannot do without it. */
  record Feature(Consumer<ManagedCache> joining) implements CacheFeature {
    @Override
    public String name() {
      return "test";
    }

    @Override
    public void attach(ManagedCache cache) {
      joining.accept(cache);
    }

    @Override
    public boolean isNeededBy(ManagedCache cache) {
      return cache.name().equals("needy");
    }
  }

  private static ApplicationContextRunner with(CacheFeature feature) {
    return WHOLE.withBean(CacheFeature.class, () -> feature);
  }

  static Stream<Runnable> failures() {
    return Stream.of(
        () -> Integer.parseInt("the cause"),
        () -> {
          throw new OutOfMemoryError("the cause");
        },
        () -> {
          throw new NoClassDefFoundError("the cause");
        });
  }

  @ParameterizedTest
  @MethodSource("failures")
  void aCacheGoesOnWithoutTheFeatureOrElseMisses(Runnable failure, CapturedOutput log) {
    with(new Feature(cache -> failure.run()))
        .withPropertyValues("spring.cache.cache-names=a,b,needy")
        .run(
            context -> {
              CacheManager manager = context.getBean(CacheManager.class);
              manager.getCache("a").put(1, "one");
              manager.getCache("needy").put(1, "one");
              assertThat(manager.getCache("a").get(1)).isNotNull();
              assertThat(manager.getCache("needy").get(1)).isNull();
              assertThat(manager.getCache("needy").get(1, () -> "loaded")).isEqualTo("loaded");
              assertThat(context.getBean(MeterRegistry.class).get("cache.size").gauges())
                  .hasSize(3);

              Health health =
                  context.getBean("larderHealthIndicator", HealthIndicator.class).health();
              assertThat(health.getStatus()).isEqualTo(Status.UP);
              assertThat((List<?>) health.getDetails().get("problems"))
                  .satisfiesExactly(
                      first ->
                          assertThat(first.toString())
                              .contains("the cause", "goes without", "[a, b]"),
                      second ->
                          assertThat(second.toString())
                              .contains("the cause", "stores nothing", "[needy]"));
            });
    assertThat(log).containsOnlyOnce("Larder's test feature failed");
  }

  @Test
  void entriesThatAFailedFeatureAddedAreDropped() {
    with(new Feature(
            cache -> {
              cache.cache().put(1, "unchecked");
              throw new IllegalStateException("halfway");
            }))
        .run(
            context ->
                assertThat(context.getBean(CacheManager.class).getCache("a").get(1)).isNull());
  }

  @Test
  void aRefusedSettingStopsStartUpButFailsNoLaterCaller() {
    ApplicationContextRunner refusing =
        with(
            new Feature(
                cache -> {
                  throw new InvalidSettingException("larder.test", null, "No.", "Remove it.");
                }));
    refusing
        .withPropertyValues("spring.cache.cache-names=a")
        .run(context -> assertThat(context).hasFailed());
    refusing.run(
        context -> assertThat(context.getBean(CacheManager.class).getCache("a")).isNotNull());
  }

  static class Broken implements CacheFeature {
    @Override
    public String name() {
      return "broken";
    }

    @Override
    public void open() {
      throw new StackOverflowError();
    }

    @Override
    public Collection<String> rememberedCaches() {
      throw new StackOverflowError();
    }

    @Override
    public void attach(ManagedCache cache) {}

    @Override
    public Map<String, Object> status(ManagedCache cache) {
      throw new StackOverflowError();
    }

    @Override
    public void beforeClose() {
      throw new StackOverflowError();
    }
  }

  @Test
  void noOtherStepReachesTheApplication() {
    with(new Broken())
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("a");
              cache.put(1, "one");
              Health health =
                  context.getBean("larderHealthIndicator", HealthIndicator.class).health();
              assertThat(health.getDetails().get("problems"))
                  .asString()
                  .contains("StackOverflowError");
              context.close();
              assertThat(cache.get(1)).isNull();
            });
  }
}
