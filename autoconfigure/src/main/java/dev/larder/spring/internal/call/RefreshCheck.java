package dev.larder.spring.internal.call;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.lang.reflect.Method;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.KotlinDetector;

/** Says at start-up which methods of a cache with {@code refresh-after} cannot be reloaded. */
final class RefreshCheck implements ApplicationListener<ContextRefreshedEvent> {
  private static final Set<String> PASSING_SCOPES = Set.of("request", "session", "websocket");

  private final ListableBeanFactory beans;
  private boolean checked;

  RefreshCheck(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void onApplicationEvent(ContextRefreshedEvent event) {
    // A child context's event comes here too.
    if (checked) {
      return;
    }
    checked = true;
    for (ManagedCache managed : beans.getBean(CacheRegistry.class).all()) {
      CacheAdapter cache = managed.cache();
      if (cache.refreshes()) {
        for (CachedMethods.Use use : beans.getBean(CachedMethods.class).notRefreshed(cache)) {
          LogFactory.getLog(RefreshCheck.class)
              .warn(warning(cache, use.method(), String.valueOf(use.obstacle())));
        }
      }
    }
  }

  /** Returns why Larder's interceptor cannot reload the method, as a sentence, or null. */
  static @Nullable String obstacle(Method method, Class<?> targetClass, ListableBeanFactory beans) {
    if (KotlinDetector.isSuspendingFunction(method)) {
      return "It is a suspending function. Return a Mono or a CompletableFuture instead.";
    }
    for (String name : beans.getBeanNamesForType(targetClass, true, false)) {
      if (beans instanceof ConfigurableListableBeanFactory factory
          && factory.containsBeanDefinition(name)) {
        String scope = factory.getBeanDefinition(name).getScope();
        if (scope != null && PASSING_SCOPES.contains(scope)) {
          return "A reload could outlive its bean's " + scope + ". Move the method to a singleton.";
        }
      }
    }
    return null;
  }

  static String warning(CacheAdapter cache, String method, String why) {
    return "The cache %s has refresh-after, but cannot refresh through %s. %s"
        .formatted(quote(cache.getName()), method, why);
  }
}
