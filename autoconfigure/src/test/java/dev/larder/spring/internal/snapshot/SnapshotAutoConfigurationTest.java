package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.snapshot.Codec;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.cache.actuate.endpoint.CachesEndpoint;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ContextConsumer;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class SnapshotAutoConfigurationTest {
  @TempDir Path directory;

  private ApplicationContextRunner application() {
    return new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                SnapshotAutoConfiguration.class))
        .withUserConfiguration(BookshopApplication.class)
        .withPropertyValues(
            "larder.snapshot.directory=" + directory, "larder.defaults.persistent=true");
  }

  @Test
  void aCacheThatOnlyAnAnnotationNamesIsWarmBeforeItsFirstCall() {
    application().run(context -> context.getBean(Bookshop.class).find("Emma", BookBinding.PAPER));

    application()
        .withClassLoader(
            new FilteredClassLoader("io.micrometer.core", "org.springframework.boot.actuate"))
        .run(
            context -> {
              assertThat(context.getBean(CacheRegistry.class).find("books").engine().size())
                  .isOne();
              Bookshop catalogue = context.getBean(Bookshop.class);
              assertThat(catalogue.find("Emma", BookBinding.PAPER))
                  .isEqualTo(new StockedTitle("Emma", List.of(BookBinding.PAPER)));
              assertThat(catalogue.calls()).isZero();
            });
  }

  @Test
  void theIntervalSavesOnAThreadThatEndsWithTheContext() {
    HookedCodec codec = new HookedCodec();
    Thread[] saver = new Thread[1];
    codec.beforeEncode = object -> saver[0] = Thread.currentThread();

    application()
        .withPropertyValues("larder.snapshot.interval=10ms")
        .withBean(Codec.class, () -> codec)
        .run(
            context -> {
              cache(context, "late").get("a", () -> "loaded");
              await().until(() -> Files.exists(directory.resolve("late.snapshot")));
            });

    assertThat(saver[0].getName()).isEqualTo("larder-snapshot");
    await().until(() -> !saver[0].isAlive());
  }

  @Test
  void withoutAPersistentCacheNoFileIsTouchedAndNoCodecMade() {
    application()
        .withPropertyValues("larder.defaults.persistent=false")
        .withBean("codec", Codec.class, HookedCodec::new, bean -> bean.setLazyInit(true))
        .run(
            context -> {
              cache(context, "books").put("a", "b");
              assertThat(context.getBeanFactory().containsSingleton("codec")).isFalse();
            });

    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aCacheThatAnotherFeatureFailedKeepsItsSnapshot() {
    application().run(context -> cache(context, "late").put("a", "saved"));
    CacheFeature refusing =
        new CacheFeature() {
          @Override
          public String name() {
            return "refusing";
          }

          @Override
          public void attach(ManagedCache cache) {
            WarmStartTest.refuse(cache.name().equals("late"));
          }
        };

    application()
        .withBean(CacheFeature.class, () -> refusing)
        .run(context -> assertThat(cache(context, "late").get("a")).isNotNull());

    application().run(c -> assertThat(cache(c, "late").get("a", String.class)).isEqualTo("saved"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void clearingAllCachesReachesOneThatWasFirstNamedAtRunTime(boolean throughActuator) {
    application().run(context -> cache(context, "tenant 7").put("a", "old"));

    application()
        .run(
            context -> {
              LarderCacheManager manager = context.getBean(LarderCacheManager.class);
              if (throughActuator) {
                new CachesEndpoint(Map.of("cacheManager", manager)).clearCaches();
              } else {
                manager.resetCaches();
              }
            });

    application().run(context -> assertThat(cache(context, "tenant 7").get("a")).isNull());
  }

  @Test
  void aSavedCacheThatNobodyUsesAnyMoreIsLeftToGrowTooOld() throws Exception {
    application().run(context -> cache(context, "abandoned").put("a", "old"));
    byte[] saved = Files.readAllBytes(directory.resolve("abandoned.snapshot"));

    application()
        .run(c -> assertThat(c.getBean(CacheManager.class).getCacheNames()).contains("abandoned"));

    assertThat(directory.resolve("abandoned.snapshot")).hasBinaryContent(saved);
  }

  @Test
  void aSecondTestContextOnTheDirectoryIsToldThatTheFirstIsInThisJvm() {
    ContextConsumer<ApplicationContext> second =
        context ->
            assertThat(
                    (String)
                        context
                            .getBean(SnapshotFeature.class)
                            .report("books")
                            .status()
                            .get("problem"))
                .contains("Another application context in this JVM", "${random.uuid}");

    application().run(first -> application().run(second));
  }

  @Test
  void metersAndStatusTellOfCachesOldAndNew() throws Exception {
    Files.writeString(directory.resolve("books.snapshot"), "something else");
    MeterRegistry meters = new SimpleMeterRegistry();

    application()
        .run(
            context -> {
              context.getBean(SnapshotMeters.class).bindTo(meters);
              CacheRegistry registry = context.getBean(CacheRegistry.class);
              assertThat(registry.status(registry.find("books")).get("snapshot"))
                  .containsKey("problem");
              cache(context, "late").put("a", new Thread());
              context.getBean(SnapshotFeature.class).saveNow();

              assertThat(value(meters, "failures", "books")).isOne();
              assertThat(value(meters, "saves", "late")).isOne();
              assertThat(value(meters, "skipped", "late")).isOne();
              assertThat(value(meters, "restored", "late")).isZero();
              assertThat(value(meters, "age", "late")).isBetween(0.0, 600.0);
              assertThat(value(meters, "size", "late"))
                  .isEqualTo(Files.size(directory.resolve("late.snapshot")));
            });
  }

  private static double value(MeterRegistry meters, String name, String cache) {
    var meter = meters.get("larder.snapshot." + name).tag("cache", cache).meter();
    return meter.measure().iterator().next().getValue();
  }

  private static Cache cache(ApplicationContext context, String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  public enum BookBinding {
    PAPER
  }

  public record StockedTitle(String title, List<BookBinding> formats) {}

  public static class Bookshop {
    private final AtomicInteger calls = new AtomicInteger();

    @Cacheable("books")
    public StockedTitle find(String title, BookBinding format) {
      calls.incrementAndGet();
      return new StockedTitle(title, List.of(format));
    }

    public int calls() {
      return calls.get();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @AutoConfigurationPackage
  @EnableCaching
  static class BookshopApplication {
    @Bean
    Bookshop catalogue() {
      return new Bookshop();
    }
  }
}
