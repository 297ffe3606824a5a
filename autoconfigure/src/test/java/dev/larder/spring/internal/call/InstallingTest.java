package dev.larder.spring.internal.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.LoggingCacheErrorHandler;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.context.ApplicationContext;

class InstallingTest {

  static class Counter {
    private final AtomicInteger runs = new AtomicInteger();

    @Cacheable("counts")
    public int count(String key) {
      return runs.incrementAndGet();
    }
  }

  static class WarmUp implements InitializingBean {
    private final Counter counter;

    WarmUp(Counter counter) {
      this.counter = counter;
    }

    @Override
    public void afterPropertiesSet() {
      counter.count("early");
    }
  }

  static Stream<Named<ApplicationContextRunner>> apps() {
    return Stream.of(
        Named.of("Spring's interceptor", Apps.annotated().withBean(Counter.class)),
        Named.of("its own interceptor", Apps.withOwnInterceptor().withBean(Counter.class)));
  }

  @Test
  void interceptorKeepsWhatTheConfigurerGave() {
    KeyGenerator keys = (target, method, args) -> "generated";
    CacheErrorHandler errors = new LoggingCacheErrorHandler();
    CacheResolver resolver = new SimpleCacheResolver(new ConcurrentMapCacheManager());
    CachingConfigurer configurer =
        new CachingConfigurer() {
          @Override
          public KeyGenerator keyGenerator() {
            return keys;
          }

          @Override
          public CacheErrorHandler errorHandler() {
            return errors;
          }

          @Override
          public CacheResolver cacheResolver() {
            return resolver;
          }
        };
    Apps.annotated()
        .withBean(CachingConfigurer.class, () -> configurer)
        .run(
            context -> {
              CacheInterceptor interceptor = interceptor(context);
              assertThat(interceptor).isInstanceOf(LarderInterceptor.class);
              assertThat(interceptor.getKeyGenerator()).isSameAs(keys);
              assertThat(interceptor.getErrorHandler()).isSameAs(errors);
              assertThat(interceptor.getCacheResolver()).isSameAs(resolver);
            });
  }

  @Test
  void configurerThatNamesOnlyAManagerKeepsThatManager() {
    CacheManager other = new ConcurrentMapCacheManager();
    CachingConfigurer configurer =
        new CachingConfigurer() {
          @Override
          public CacheManager cacheManager() {
            return other;
          }
        };
    Apps.annotated()
        .withBean(Counter.class)
        .withBean(CachingConfigurer.class, () -> configurer)
        .run(
            context -> {
              context.getBean(Counter.class).count("key");

              assertThat(other.getCache("counts").get("key", Integer.class)).isEqualTo(1);
              assertThat(Apps.cache(context, "counts").keys()).isEmpty();
            });
  }

  @Test
  void applicationsOwnInterceptorStaysAndGetsTheResolver() {
    Apps.withOwnInterceptor()
        .run(
            context -> {
              assertThat(interceptor(context)).isNotInstanceOf(LarderInterceptor.class);
              assertThat(interceptor(context).getCacheResolver()).isInstanceOf(FillResolver.class);
            });
  }

  @Test
  void applicationsOwnInterceptorKeepsItsOwnResolver() {
    CacheResolver own = operation -> List.of();
    CacheInterceptor second = new CacheInterceptor() {};
    second.setCacheOperationSource((method, type) -> null);
    second.setCacheResolver(own);

    Apps.annotated()
        .withBean("second", CacheInterceptor.class, () -> second)
        .run(context -> assertThat(context).hasNotFailed());

    assertThat(second.getCacheResolver()).isSameAs(own);
  }

  @Test
  void resolverIsThereBeforeTheFirstWarmUpCallEvenUnderLazyInitialization() {
    CacheResolver[] seen = new CacheResolver[1];
    ApplicationContext[] starting = new ApplicationContext[1];
    Apps.withOwnInterceptor()
        .withInitializer(
            context -> {
              starting[0] = context;
              context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor());
            })
        .withBean(
            SmartInitializingSingleton.class,
            () -> () -> seen[0] = interceptor(starting[0]).getCacheResolver())
        .run(context -> assertThat(seen[0]).isInstanceOf(FillResolver.class));
  }

  @ParameterizedTest
  @MethodSource("apps")
  void cachesUnderLazyInitialization(ApplicationContextRunner app) {
    app.withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .run(
            context -> {
              Counter counter = context.getBean(Counter.class);
              assertThat(counter.count("key")).isEqualTo(counter.count("key"));
            });
  }

  @ParameterizedTest
  @MethodSource("apps")
  void nothingIsCachedWhileSingletonsAreMade(ApplicationContextRunner app) {
    app.withBean(WarmUp.class)
        .run(context -> assertThat(context.getBean(Counter.class).count("early")).isEqualTo(2));
  }

  @ParameterizedTest
  @MethodSource("apps")
  void unknownCacheIsReportedAsSpringReportsIt(ApplicationContextRunner app) {
    app.withPropertyValues("spring.cache.cache-names=other")
        .run(
            context ->
                assertThatIllegalArgumentException()
                    .isThrownBy(() -> context.getBean(Counter.class).count("key"))
                    .withMessageStartingWith("Cannot find cache named 'counts' for "));
  }

  private static CacheInterceptor interceptor(ApplicationContext context) {
    return context.getBean(CacheInterceptor.class);
  }
}
