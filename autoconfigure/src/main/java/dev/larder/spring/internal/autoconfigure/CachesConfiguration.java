package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.cache.FillResolverInstaller;
import dev.larder.spring.internal.registry.Caches;
import dev.larder.spring.internal.settings.GlobalSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/** What stands behind a {@link LarderCacheManager}, whoever declared it. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(value = LarderCacheManager.class, search = SearchStrategy.CURRENT)
final class CachesConfiguration {

  @Bean
  LarderSettings larderSettings(ConfigurableEnvironment environment) {
    LarderSettings settings = LarderSettings.from(environment);
    if (!LarderSettings.isEnabled(environment)) {
      throw settings.invalid(
          "larder.enabled",
          "Larder is turned off, but the application has a LarderCacheManager bean.",
          "Remove the setting, or put a condition on that bean.");
    }
    return settings;
  }

  @Bean
  GlobalSettings larderGlobalSettings(LarderSettings settings) {
    return settings.global();
  }

  @Bean
  Caches larderCaches(ConfigurableApplicationContext context, LarderSettings settings) {
    return new Caches(context, settings);
  }

  @Bean
  OrderlyShutdown larderShutdown(ConfigurableApplicationContext context, Caches caches) {
    return new OrderlyShutdown(context, caches::close);
  }

  @Bean
  FillResolverInstaller larderFillResolverInstaller(ListableBeanFactory beans) {
    return new FillResolverInstaller(beans);
  }
}
