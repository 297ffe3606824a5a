package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.WHOLE;
import static dev.larder.spring.internal.autoconfigure.Contexts.problems;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.InvalidSettingException;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.util.Assert;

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

              assertThat(problems(context))
                  .satisfiesExactly(
                      first -> assertThat(first).contains("the cause", "goes without", "[a, b]"),
                      second ->
                          assertThat(second).contains("the cause", "stores nothing", "[needy]"));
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
              assertThat(problems(context))
                  .allMatch(problem -> problem.contains("StackOverflowError"))
                  .satisfiesExactly(
                      open -> assertThat(open).contains("failed at start-up"),
                      list -> assertThat(list).contains("cannot list its caches"),
                      status -> assertThat(status).contains("cannot tell its state", "[a]"));
              context.close();
              assertThat(cache.get(1)).isNull();
            });
  }

  @Test
  void aSavedCacheThatTheApplicationNowRefusesIsLeftOut(@TempDir Path folder, CapturedOutput log) {
    ApplicationContextRunner persistent =
        WHOLE.withPropertyValues(
            "larder.defaults.persistent=true", "larder.snapshot.directory=" + folder);
    persistent.run(
        context -> {
          for (String name : List.of("dropped-1", "dropped-2", "kept")) {
            context.getBean(CacheManager.class).getCache(name).put(1, "one");
          }
        });

    persistent
        .withBean(
            LarderCustomizer.class,
            () -> (name, builder) -> Assert.state(name.equals("kept"), "Unknown: " + name))
        .run(
            context -> {
              CacheManager manager = context.getBean(CacheManager.class);
              assertThat(manager.getCacheNames()).containsExactly("kept");
              assertThat(manager.getCache("kept").get(1, String.class)).isEqualTo("one");
              assertThat(problems(context)).singleElement().asString().contains("Unknown: dropped");
            });
    assertThat(log).containsOnlyOnce("cannot make a cache of an earlier run");
  }

  @Test
  void aRegistryThatRefusesAMeterStopsNothing(CapturedOutput log) {
    MeterFilter strict =
        new MeterFilter() {
          @Override
          public Meter.Id map(Meter.Id id) {
            Assert.isTrue(!id.getName().startsWith("larder."), "Not on the list");
            return id;
          }
        };
    WHOLE
        .withBean(MeterFilter.class, () -> strict)
        .run(
            context -> {
              context.getBean(CacheManager.class).getCache("early");
              MeterRegistry late = new SimpleMeterRegistry();
              late.config().meterFilter(strict);
              context.getBean("larderMeters", MeterBinder.class).bindTo(late);
              context.getBean(CacheManager.class).getCache("late").put(1, "one");

              assertThat(late.get("cache.size").tag("cache", "late").gauge().value()).isEqualTo(1);
              assertThat(problems(context))
                  .singleElement()
                  .asString()
                  .contains("refused a meter", "IllegalArgumentException", "[early, late]");
            });
    assertThat(log).containsOnlyOnce("refused a meter").contains("Not on the list");
  }
}
