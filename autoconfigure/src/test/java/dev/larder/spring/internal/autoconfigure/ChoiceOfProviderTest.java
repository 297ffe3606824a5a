package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static dev.larder.spring.internal.autoconfigure.Contexts.WITHOUT_CACHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.registry.CacheRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.support.NoOpCacheManager;

@ExtendWith(OutputCaptureExtension.class)
class ChoiceOfProviderTest {
  private static final String UNUSED = "larder.* settings have no effect";

  private static void assertProvider(ApplicationContextRunner runner, Class<?> manager) {
    runner.run(
        context -> {
          assertThat(context).getBean(CacheManager.class).isInstanceOf(manager);
          assertThat(context.getBeansOfType(CacheRegistry.class).values())
              .filteredOn(CacheRegistry::isInUse)
              .hasSize(manager == LarderCacheManager.class ? 1 : 0);
        });
  }

  @Test
  void winsOverCaffeine() {
    CACHING.run(
        context ->
            assertThat(context).getBean("cacheManager").isInstanceOf(LarderCacheManager.class));
    assertProvider(CACHING.withPropertyValues("spring.cache.type="), LarderCacheManager.class);
  }

  @Test
  void leavesTheChoiceToBootWhenTurnedOffWhateverElseIsWrong(CapturedOutput log) {
    assertProvider(
        CACHING.withPropertyValues(
            "larder.enabled=off",
            "larder.defaults.tll=1",
            "spring.cache.caffeine.spec=maximumSize=5"),
        CaffeineCacheManager.class);
    assertThat(log).doesNotContain(UNUSED);
  }

  @Test
  void honoursTheTypeNoneQuietly(CapturedOutput log) {
    assertProvider(
        CACHING.withPropertyValues("spring.cache.type=none", "larder.defaults.ttl=1m"),
        NoOpCacheManager.class);
    assertThat(log).doesNotContain(UNUSED);
  }

  @Test
  void honoursAnotherTypeAndWarnsOfItsOwnSettings(CapturedOutput log) {
    assertProvider(
        CACHING.withPropertyValues("spring.cache.type=caffeine", "larder.defaults.ttl=1m"),
        CaffeineCacheManager.class);
    assertThat(log).contains(UNUSED, "spring.cache.type");
  }

  @Test
  void backsOffFromTheApplicationsManager() {
    assertProvider(
        CACHING.withBean(CacheManager.class, ConcurrentMapCacheManager::new),
        ConcurrentMapCacheManager.class);
  }

  @Test
  void backsOffFromTheApplicationsResolver() {
    CACHING
        .withBean(
            "cacheResolver",
            CacheResolver.class,
            () -> new SimpleCacheResolver(new NoOpCacheManager()))
        .withUserConfiguration(UsesResolver.class)
        .run(context -> assertThat(context).doesNotHaveBean(CacheManager.class));
  }

  static class UsesResolver implements CachingConfigurer {
    @Override
    public CacheResolver cacheResolver() {
      return new SimpleCacheResolver(new NoOpCacheManager());
    }
  }

  @Test
  void saysWhenCachingIsNotEnabled(CapturedOutput log) {
    WITHOUT_CACHING
        .withPropertyValues("larder.defaults.ttl=1m")
        .run(context -> assertThat(context).doesNotHaveBean(CacheManager.class));
    assertThat(log).contains(UNUSED, "@EnableCaching");
  }

  @Test
  void aManagerDeclaredBesideAnotherGetsSettingsAndFeatures() {
    CACHING
        .withBean("larder", LarderCacheManager.class)
        .withBean("other", CacheManager.class, NoOpCacheManager::new, bean -> bean.setPrimary(true))
        .withPropertyValues("larder.defaults.max-entries=3", "spring.cache.redis.time-to-live=1m")
        .run(
            context -> {
              context.getBean(LarderCacheManager.class).getCache("a");
              assertThat(
                      context
                          .getBean(CacheRegistry.class)
                          .find("a")
                          .engine()
                          .contents()
                          .maxWeight())
                  .isEqualTo(3);
            });
  }

  static class HalfMoved {
    @Cacheable(cacheNames = "books", cacheManager = "larder", sync = true)
    public String book(int id) {
      return "book";
    }

    @Cacheable("authors")
    public String author(int id) {
      return "author";
    }
  }

  @Test
  void anApplicationCanMoveOneCacheAtATime() {
    CACHING
        .withBean(
            "caffeine",
            CaffeineCacheManager.class,
            CaffeineCacheManager::new,
            bean -> bean.setPrimary(true))
        .withBean("larder", LarderCacheManager.class)
        .withBean(HalfMoved.class)
        .run(
            context -> {
              context.getBean(HalfMoved.class).book(1);
              context.getBean(HalfMoved.class).author(1);
              LarderCacheManager larder = context.getBean(LarderCacheManager.class);
              assertThat(larder.getCacheNames()).containsExactly("books");
              assertThat(larder.getCache("books").get(1, String.class)).isEqualTo("book");
              assertThat(context.getBean(CaffeineCacheManager.class).getCacheNames())
                  .containsExactly("authors");
            });
  }

  @Test
  void aDeclaredManagerWorksWithoutAutoConfiguration() {
    new ApplicationContextRunner()
        .withBean(LarderCacheManager.class)
        .withPropertyValues("larder.defaults.max-entries=1")
        .run(
            context -> {
              var cache = context.getBean(LarderCacheManager.class).getCache("a");
              cache.put(1, "one");
              cache.put(2, "two");
              assertThat(cache.getNativeCache().keys()).containsExactly(2);
            });
  }

  @Test
  void aManagerThatIsNoBeanSaysSo() {
    assertThatIllegalStateException()
        .isThrownBy(() -> new LarderCacheManager().getCache("a"))
        .withMessageContaining("@Bean");
  }
}
