package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.Managers;
import dev.larder.spring.internal.registry.UnusedTags;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.OtherProviders;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.env.ConfigurableEnvironment;

/** Warns of settings and annotations that do nothing, because Larder has backed off. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnMissingBean(LarderCacheManager.class)
final class UnusedSettingsConfiguration implements ApplicationListener<ContextRefreshedEvent> {
  private static final Log log = LogFactory.getLog(UnusedSettingsConfiguration.class);

  private final ConfigurableApplicationContext context;

  UnusedSettingsConfiguration(ConfigurableApplicationContext context) {
    this.context = context;
  }

  @Override
  public void onApplicationEvent(ContextRefreshedEvent event) {
    // A child context's event comes here too.
    if (!event.getApplicationContext().equals(context) || mayBeInUse()) {
      return;
    }
    ConfigurableEnvironment environment = context.getEnvironment();
    String type = OtherProviders.chosenType(environment);
    if (type.equalsIgnoreCase("none")) {
      return;
    }
    if (LarderSettings.isEnabled(environment) && LarderSettings.describesCaches(environment)) {
      log.warn("The larder.* settings have no effect, because " + reason(type));
    }
    if (context.getBeanNamesForType(CacheAspectSupport.class).length > 0) {
      UnusedTags.warn(context.getBeanFactory(), "another provider has the caches.");
    }
  }

  /** A manager that is declared only as a {@code CacheManager} shows its class once it is made. */
  private boolean mayBeInUse() {
    return context.getBeanProvider(CacheRegistry.class).stream().anyMatch(CacheRegistry::isInUse)
        || !Managers.ofUnknownClass(context).isEmpty();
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
