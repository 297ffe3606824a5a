package dev.larder.spring.internal.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;

/** Applications with Larder's and Boot's cache auto-configurations, and Caffeine within reach. */
final class Contexts {
  static final ApplicationContextRunner WITHOUT_CACHING =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(CacheAutoConfiguration.class, LarderAutoConfiguration.class));

  static final ApplicationContextRunner CACHING =
      WITHOUT_CACHING.withUserConfiguration(Caching.class);

  private Contexts() {}

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}
