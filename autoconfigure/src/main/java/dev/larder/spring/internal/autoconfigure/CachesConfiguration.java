package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.call.CallConfiguration;
import dev.larder.spring.internal.registry.Caches;
import dev.larder.spring.internal.settings.GlobalSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.ConfigurableEnvironment;

/** What stands behind a {@link LarderCacheManager}, whoever declared it. */
@Configuration(proxyBeanMethods = false)
@Conditional(OnPossibleManager.class)
@ImportRuntimeHints(BootType.Hints.class)
@Import(CallConfiguration.class)
final class CachesConfiguration {

  @Bean
  @ConditionalOnBean(value = LarderCacheManager.class, search = SearchStrategy.CURRENT)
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

  /** For a manager that is declared only as a {@code CacheManager}, and so may not be Larder's. */
  @Bean
  @ConditionalOnMissingBean(value = LarderCacheManager.class, search = SearchStrategy.CURRENT)
  LarderSettings larderTentativeSettings(ConfigurableEnvironment environment) {
    return LarderSettings.tentativelyFrom(environment);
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
  CachesLifecycle larderLifecycle(ConfigurableApplicationContext context, Caches caches) {
    return new CachesLifecycle(context, caches);
  }
}
