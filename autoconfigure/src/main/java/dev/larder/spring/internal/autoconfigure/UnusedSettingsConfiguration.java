package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.OtherProviders;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/** Warns of settings that describe caches when Larder has backed off without being told to. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnMissingBean(LarderCacheManager.class)
final class UnusedSettingsConfiguration implements SmartInitializingSingleton {
  private static final Log log = LogFactory.getLog(UnusedSettingsConfiguration.class);

  private final ConfigurableApplicationContext context;

  UnusedSettingsConfiguration(ConfigurableApplicationContext context) {
    this.context = context;
  }

  @Override
  public void afterSingletonsInstantiated() {
    ConfigurableEnvironment environment = context.getEnvironment();
    if (LarderSettings.isEnabled(environment) && LarderSettings.describesCaches(environment)) {
      String type = OtherProviders.chosenType(environment);
      if (!type.equalsIgnoreCase("none")) {
        log.warn("The larder.* settings have no effect, because " + reason(type));
      }
    }
  }

  private String reason(String type) {
    if (!type.isEmpty()) {
      return "spring.cache.type names another provider. Remove it to use Larder.";
    }
    if (context.getBeanNamesForType(CacheAspectSupport.class).length == 0) {
      return "caching is off. Put @EnableCaching on a configuration class.";
    }
    return "the application has a CacheManager or cacheResolver bean of its own. Remove it, or"
        + " declare a LarderCacheManager bean beside it.";
  }
}
