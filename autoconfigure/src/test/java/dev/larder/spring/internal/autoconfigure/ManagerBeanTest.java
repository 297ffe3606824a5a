package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.WHOLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCache;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.CustomScopeConfigurer;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Primary;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.context.support.SimpleThreadScope;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

/** Caches, snapshots, meters and checks, whatever becomes of the manager's bean. */
@ExtendWith(OutputCaptureExtension.class)
class ManagerBeanTest {
  @TempDir Path directory;

  static class Books {
    private final AtomicInteger loads = new AtomicInteger();

    @Cacheable("books")
    public String find(int id) {
      return "load " + loads.incrementAndGet();
    }
  }

  static class Wrapped {
    @Bean
    static BeanPostProcessor tracing() {
      return new BeanPostProcessor() {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
          return bean instanceof CacheManager manager
              ? new TransactionAwareCacheManagerProxy(manager)
              : bean;
        }
      };
    }
  }

  @Aspect
  static class Watcher {
    @Before("execution(* org.springframework.cache.CacheManager.getCache(..))")
    void watch() {}
  }

  @EnableAspectJAutoProxy(proxyTargetClass = true)
  static class ProxiedByClass {
    @Bean
    Watcher watcher() {
      return new Watcher();
    }
  }

  @EnableAspectJAutoProxy
  static class ProxiedByInterface {
    @Bean
    Watcher watcher() {
      return new Watcher();
    }
  }

  static class DeclaredAsAnyManager {
    @Bean
    CacheManager cacheManager() {
      return new LarderCacheManager();
    }
  }

  static class DeclaredAsAnyManagerAndWrapped extends DeclaredAsAnyManager {
    @Bean
    static BeanPostProcessor tracing() {
      return Wrapped.tracing();
    }
  }

  static class DeclaredAsAnyManagerAndLazy extends DeclaredAsAnyManager {
    @Bean
    static LazyInitializationBeanFactoryPostProcessor lazy() {
      return new LazyInitializationBeanFactoryPostProcessor();
    }
  }

  @Configuration
  static class DeclaredByAConfigurer implements CachingConfigurer {
    @Bean
    @Override
    public CacheManager cacheManager() {
      return new LarderCacheManager();
    }
  }

  static class Subclassed {
    @Bean
    LarderCacheManager cacheManager() {
      return new LarderCacheManager() {
        @Override
        public LarderCache getCache(String name) {
          return super.getCache(name.strip());
        }
      };
    }
  }

  static class Several {
    @Bean
    @Primary
    CacheManager cacheManager() {
      return new LarderCacheManager();
    }

    @Bean
    LarderCacheManager second() {
      return new LarderCacheManager();
    }
  }

  static class Scoped {
    @Bean
    static CustomScopeConfigurer scopes() {
      CustomScopeConfigurer scopes = new CustomScopeConfigurer();
      scopes.addScope("refresh", new SimpleThreadScope());
      return scopes;
    }

    @Bean
    @Scope(value = "refresh", proxyMode = ScopedProxyMode.TARGET_CLASS)
    LarderCacheManager cacheManager() {
      return new LarderCacheManager();
    }
  }

  private ApplicationContextRunner persistent(Class<?> wiring) {
    return WHOLE
        .withUserConfiguration(wiring)
        .withBean(Books.class)
        .withPropertyValues(
            "larder.caches.books.persistent=true", "larder.snapshot.directory=" + directory);
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        Object.class,
        Wrapped.class,
        ProxiedByClass.class,
        ProxiedByInterface.class,
        DeclaredAsAnyManager.class,
        DeclaredAsAnyManagerAndWrapped.class,
        DeclaredAsAnyManagerAndLazy.class,
        DeclaredByAConfigurer.class,
        Subclassed.class,
        Several.class,
        Scoped.class
      })
  void keepsEveryFeature(Class<?> wiring, CapturedOutput log) {
    persistent(wiring)
        .run(
            context -> {
              assertThat(context.getBean(CacheRegistry.class).all()).hasSize(1);
              context.getBean(Books.class).find(1);
              context.getBean(Books.class).find(2);
            });
    persistent(wiring)
        .run(
            context -> {
              assertThat(context.getBean(Books.class).find(2)).isEqualTo("load 2");
              MeterRegistry meters = context.getBean(MeterRegistry.class);
              assertThat(meters.get("cache.size").tag("cache.manager", "cacheManager").gauges())
                  .singleElement()
                  .satisfies(size -> assertThat(size.value()).isEqualTo(2));
              assertThat(meters.get("larder.snapshot.restored").gauge().value()).isEqualTo(2);
            });
    assertThat(log)
        .containsOnlyOnce(
            "Larder is the cache provider behind the bean 'cacheManager', with 1 cache and 2 restored entries")
        .doesNotContain("no effect", "not active", "no annotation names");
  }

  @ParameterizedTest
  @ValueSource(classes = {Wrapped.class, DeclaredAsAnyManagerAndWrapped.class, Scoped.class})
  void checksTheSettings(Class<?> wiring) {
    for (String mistake : List.of("larder.defaults.tll=1m", "larder.defaults.hooks=missing")) {
      persistent(wiring)
          .withPropertyValues(mistake)
          .run(
              context ->
                  assertThat(context)
                      .getFailure()
                      .hasStackTraceContaining("Property: larder.defaults."));
    }
  }

  @Test
  void theCachesOutliveARefreshOfTheManagersScope() {
    persistent(Scoped.class)
        .run(
            context -> {
              context.getBean(Books.class).find(1);
              context.getBeanFactory().destroyScopedBean("scopedTarget.cacheManager");
              assertThat(context.getBean(Books.class).find(1)).isEqualTo("load 1");
            });
  }

  static class MadeLate {
    @Bean
    @Primary
    ConcurrentMapCacheManager other() {
      return new ConcurrentMapCacheManager();
    }

    @Bean
    @Lazy
    CacheManager late() {
      return new LarderCacheManager();
    }
  }

  /** Returns an application with a late manager, whose first run has saved one entry. */
  private ApplicationContextRunner lateAfterOneRun() {
    ApplicationContextRunner runner =
        Contexts.whole()
            .withUserConfiguration(Contexts.Caching.class, MadeLate.class)
            .withPropertyValues(
                "larder.defaults.persistent=true", "larder.snapshot.directory=" + directory);
    return runner.run(context -> late(context).getCache("books").put(1, "one"));
  }

  private static CacheManager late(ApplicationContext context) {
    return context.getBean("late", CacheManager.class);
  }

  @Test
  void aManagerThatIsMadeAfterStartUpIsSavedToo(CapturedOutput log) {
    lateAfterOneRun()
        .run(
            context ->
                assertThat(late(context).getCache("books").get(1, String.class)).isEqualTo("one"));
    assertThat(log).doesNotContain("no effect");
  }

  @Test
  void aManagerThatIsMadeAfterStartUpClearsTheSavedCaches() {
    lateAfterOneRun()
        .run(
            context -> {
              late(context).resetCaches();
              assertThat(late(context).getCache("books").get(1)).isNull();
            });
  }

  static class AnotherProvider {
    @Bean
    CacheManager cacheManager() {
      return new ConcurrentMapCacheManager();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "larder.defaults.tll=1m",
        "larder.defaults.cluster=shared",
        "larder.defaults.hooks=missing",
        "management.endpoint.larder.role=ADMIN"
      })
  void besideAnotherProviderNoSettingActs(String setting, CapturedOutput log) {
    persistent(AnotherProvider.class)
        .withPropertyValues(setting)
        .run(context -> assertThat(context.getBean(CacheRegistry.class).all()).isEmpty());
    assertThat(log)
        .contains("settings have no effect")
        .doesNotContain("Larder is the cache provider");
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aManagerOfUnknownClassStartsThoughAFeatureRefusesItsSetting(CapturedOutput log) {
    persistent(DeclaredAsAnyManager.class)
        .withPropertyValues("larder.defaults.cluster=shared", "larder.defaults.ttl=1m")
        .run(
            context -> {
              context.getBean(Books.class).find(1);
              assertThat(context.getBean(Books.class).find(1)).isEqualTo("load 1");
            });
    assertThat(log).containsOnlyOnce("needs a RedisConnectionFactory");
  }

  @Nested
  @SpringBootTest(
      classes = Mocked.Application.class,
      properties = "spring.main.web-application-type=none")
  class Mocked {
    @MockitoBean CacheManager manager;

    @EnableCaching
    @EnableAutoConfiguration
    static class Application {}

    @Test
    void startsAndMakesNoCache(@Autowired CacheRegistry registry) {
      assertThat(registry.isInUse()).isFalse();
    }
  }
}
