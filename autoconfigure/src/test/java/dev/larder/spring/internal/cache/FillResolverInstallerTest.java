package dev.larder.spring.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;

class FillResolverInstallerTest extends CachingTest {

  @Test
  void applicationsOwnResolverIsLeftAlone() {
    CacheResolver own = new SimpleCacheResolver(new ConcurrentMapCacheManager());
    configureWith(
        new CachingConfigurer() {
          @Override
          public CacheResolver cacheResolver() {
            return own;
          }
        });

    assertThat(resolver()).isSameAs(own);
  }

  @Test
  void configurerThatNamesOnlyAManagerKeepsThatManager() {
    CacheManager other = new ConcurrentMapCacheManager();
    configureWith(
        new CachingConfigurer() {
          @Override
          public CacheManager cacheManager() {
            return other;
          }
        });

    books.plain(KEY);

    assertThat(resolver()).isInstanceOf(FillResolver.class);
    assertThat(other.getCache("books").get(KEY, String.class)).isEqualTo("old");
    assertThat(isCached()).isFalse();
  }

  @Test
  void configurerThatNamesNeitherChangesNothing() {
    configureWith(new CachingConfigurer() {});

    assertThat(resolver()).isInstanceOf(FillResolver.class);
  }

  @Test
  void resolverIsThereBeforeTheFirstWarmUpCallEvenUnderLazyInitialization() {
    CacheResolver[] seen = new CacheResolver[1];
    context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor());
    context.registerBean(SmartInitializingSingleton.class, () -> () -> seen[0] = resolver());

    start();

    assertThat(seen[0]).isInstanceOf(FillResolver.class);
  }

  @Test
  void unknownCacheIsReportedAsSpringReportsIt() {
    TestPropertyValues.of("spring.cache.cache-names=books").applyTo(context);
    start();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> books.inBoth(KEY))
        .withMessageStartingWith("Cannot find cache named 'shelf' for ");
  }

  private void configureWith(CachingConfigurer configurer) {
    context.registerBean(CachingConfigurer.class, () -> configurer);
    start();
  }

  private CacheResolver resolver() {
    return context.getBean(CacheInterceptor.class).getCacheResolver();
  }
}
