package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

class LifecycleTest {
  private final List<String> events = new CopyOnWriteArrayList<>();
  private final ApplicationContextRunner observed =
      CACHING
          .withBean("feature", Feature.class, Feature::new)
          .withBean("writeBack", WriteBack.class, WriteBack::new)
          .withPropertyValues(
              "larder.defaults.hooks=writeBack", "larder.snapshot.directory=unused");

  class Feature implements CacheFeature {
    @Override
    public String name() {
      return "feature";
    }

    @Override
    public void attach(ManagedCache cache) {
      events.add("attach " + cache.name());
    }

    @Override
    public void beforeClose() {
      events.add("save");
      throw new IllegalStateException("The disk is full");
    }

    @Override
    public Map<String, Object> status(ManagedCache cache) {
      return cache.settings().persistent() ? Map.of("saved", true) : Map.of();
    }
  }

  class WriteBack implements Hooks<Object, Object>, DisposableBean {
    @Override
    public void onRemoval(Object key, Object value, RemovalCause cause) {
      events.add(cause + " " + key);
    }

    @Override
    public void destroy() {
      events.add("destroy");
    }
  }

  @CacheConfig(cacheNames = "shelf")
  static class Shelf {
    @Cacheable
    public int count() {
      return 1;
    }

    @CacheEvict(cacheNames = "elsewhere", cacheManager = "other")
    public void forget() {}

    @Cacheable(
        cacheNames = {"resolved", "resolved-and-saved"},
        cacheResolver = "own")
    public int resolved() {
      return 1;
    }
  }

  static class Titles implements IntFunction<String> {
    @Override
    @Cacheable("titles")
    public String apply(int id) {
      return "title";
    }
  }

  @Test
  void makesTheCachesThatAnnotationsNameAtStartUp() {
    observed
        .withBean(Shelf.class)
        .withBean(IntFunction.class, Titles::new)
        .withPropertyValues("larder.caches.resolved-and-saved.persistent=true")
        .run(
            context ->
                assertThat(events)
                    .containsExactly("attach shelf", "attach titles", "attach resolved-and-saved"));
  }

  @Test
  void findsTheNamesOfLazyBeansWithoutMakingThem() {
    observed
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .withBean("shelf", Shelf.class)
        .run(
            context -> {
              assertThat(events).containsExactly("attach shelf");
              assertThat(context.getBeanFactory().containsSingleton("shelf")).isFalse();
            });
  }

  @Test
  void leavesTheNamesOfAnotherDefaultManagerAlone() {
    observed
        .withBean("other", CacheManager.class, NoOpCacheManager::new, bean -> bean.setPrimary(true))
        .withBean(LarderCacheManager.class)
        .withBean(Shelf.class)
        .run(context -> assertThat(context.getBean(CacheRegistry.class).all()).isEmpty());
  }

  @Test
  void makesAPersistentCacheThatOnlyTheSettingsNameButNoSecondSpelling() {
    observed
        .withBean(Titles.class)
        .withPropertyValues(
            "larder.caches.saved.persistent=true", "larder.caches.TITLES.persistent=true")
        .run(
            context -> {
              assertThat(events).containsExactly("attach titles", "attach saved");
              CacheRegistry registry = context.getBean(CacheRegistry.class);
              assertThat(registry.status(registry.find("saved")))
                  .isEqualTo(Map.of("feature", Map.of("saved", true)));
            });
  }

  @Test
  void savesThenDisposesThenDestroysBeansEvenIfTheSaveFails() {
    observed.run(context -> context.getBean(CacheManager.class).getCache("a").put(1, "one"));
    assertThat(events).containsExactly("attach a", "save", "SHUTDOWN 1", "destroy");
  }

  @Test
  void savesNothingAfterAFailedStartUp() {
    observed
        .withBean(CacheManagerTest.Prices.class)
        .withPropertyValues("larder.caches.prices.expiry=missing")
        .run(context -> assertThat(context).hasFailed());
    assertThat(events).contains("attach prices").doesNotContain("save");
  }

  static class Forgetful {
    @CacheEvict("titles")
    public void forget(int id) {}
  }

  record Farewell(Forgetful titles) implements DisposableBean {
    @Override
    public void destroy() {
      titles.forget(1);
    }
  }

  @Test
  void anEvictionDuringBeanDestructionDoesNotComeBack(@TempDir Path directory) {
    ApplicationContextRunner persistent =
        CACHING
            .withConfiguration(
                AutoConfigurations.of(
                    CodecAutoConfiguration.class, SnapshotAutoConfiguration.class))
            .withPropertyValues(
                "larder.caches.titles.persistent=true", "larder.snapshot.directory=" + directory);
    persistent
        .withBean(Forgetful.class)
        .withBean(Farewell.class)
        .run(
            context -> {
              Cache titles = context.getBean(CacheManager.class).getCache("titles");
              titles.put(1, "old");
              titles.put(2, "kept");
            });
    persistent.run(
        context ->
            assertThat(
                    context
                        .getBean(LarderCacheManager.class)
                        .getCache("titles")
                        .getNativeCache()
                        .keys())
                .containsExactly(2));
  }

  @Test
  void aStoppedContextKeepsItsCachesUntilItCloses() {
    observed.run(
        context -> {
          Cache cache = context.getBean(CacheManager.class).getCache("a");
          cache.put(1, "one");
          context.stop();
          context.start();
          assertThat(cache.get(1)).isNotNull();
          context.stop();
        });
    assertThat(events).containsExactly("attach a", "save", "SHUTDOWN 1", "destroy");
  }

  @Test
  void aCacheFirstAskedForAfterShutdownStoresNothing() {
    CACHING.run(
        context -> {
          CacheManager manager = context.getBean(CacheManager.class);
          context.close();
          assertThat(manager.getCache("late").get(1, () -> "one")).isEqualTo("one");
          assertThat(manager.getCache("late").get(1)).isNull();
        });
  }

  @Test
  void aChildContextHasCachesOfItsOwn() {
    observed.run(
        parent -> {
          Cache cache = parent.getBean(CacheManager.class).getCache("a");
          cache.put(1, "one");
          try (AnnotationConfigApplicationContext child =
              new AnnotationConfigApplicationContext()) {
            child.setParent(parent);
            child.register(LarderCacheManager.class, LarderAutoConfiguration.class);
            child.refresh();
            assertThat(child.getBean(LarderCacheManager.class).getCache("a").get(1)).isNull();
          }
          assertThat(cache.get(1)).isNotNull();
          assertThat(events).containsExactly("attach a");
        });
  }

  @Test
  void twoContextsHaveTheirOwnThreadsAndEndThem() {
    ClassLoader first = new ClassLoader(getClass().getClassLoader()) {};
    ClassLoader second = new ClassLoader(getClass().getClassLoader()) {};
    ApplicationContextRunner expiring =
        CACHING.withPropertyValues("spring.cache.cache-names=a,b", "larder.defaults.ttl=1m");
    expiring
        .withClassLoader(first)
        .run(
            outer -> {
              expiring
                  .withClassLoader(second)
                  .run(inner -> assertThat(threadsOf(second)).hasSize(1));
              await().until(() -> threadsOf(second).isEmpty());
              assertThat(threadsOf(first)).hasSize(1);
            });
    await().until(() -> threadsOf(first).isEmpty());
  }

  private static List<Thread> threadsOf(ClassLoader loader) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(
            thread ->
                thread.getName().startsWith("larder-") && thread.getContextClassLoader() == loader)
        .toList();
  }
}
