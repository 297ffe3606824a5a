package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.OtherProviders;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Makes the cache manager, on the terms on which Boot would make one. */
@Configuration(proxyBeanMethods = false)
@Conditional(OnLarderChosen.class)
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(value = CacheManager.class, name = "cacheResolver")
@EnableConfigurationProperties
@Import(CachePropertiesRegistrar.class)
final class ManagerConfiguration {

  @Bean
  LarderCacheManager cacheManager(ConfigurableApplicationContext context) {
    OtherProviders.requireNone(context.getEnvironment());
    LarderSettings.warnOfMisplaced(context.getEnvironment());
    LarderCacheManager manager = new LarderCacheManager();
    // Ahead of the container's own call, so that a customizer can ask for caches.
    manager.setApplicationContext(context);
    ManagerCustomizers.apply(context, manager);
    return manager;
  }

  @Bean
  IgnoredBeans larderIgnoredBeans(ConfigurableListableBeanFactory beans) {
    return new IgnoredBeans(beans);
  }
}
