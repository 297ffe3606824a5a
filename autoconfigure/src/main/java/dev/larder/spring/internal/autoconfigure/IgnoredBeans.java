package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.Larder;
import dev.larder.spring.internal.settings.OtherProviders;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.Cache;

/**
 * Warns of the beans by which Boot would have set up another provider, since the bounds and TTLs in
 * them do nothing once Larder has taken its place.
 */
final class IgnoredBeans implements SmartInitializingSingleton {
  private static final Log log = LogFactory.getLog(IgnoredBeans.class);

  private static final String CAFFEINE = "com.github.benmanes.caffeine.cache.";
  private static final String SETTINGS =
      "Put its bounds and lifetimes in max-entries, ttl and time-to-idle, under larder.defaults or"
          + " larder.caches.<name>.";

  /** What Boot's configuration of each provider reads from the context. */
  private static final List<Kind> KINDS =
      List.of(
          new Kind("generic", named(Cache.class.getName()), IgnoredBeans::forCache),
          new Kind("caffeine", named(CAFFEINE + "Caffeine"), IgnoredBeans::forCaffeine),
          new Kind("caffeine", named(CAFFEINE + "CaffeineSpec"), IgnoredBeans::forCaffeine),
          new Kind(
              "caffeine",
              named(CAFFEINE + "CacheLoader"),
              bean -> "Load in a @Cacheable method, and refresh by stale-while-revalidate."),
          new Kind("redis", named("org.springframework.data.redis.cache.RedisCacheConfiguration")),
          new Kind("redis", BootType.autoconfigure("RedisCacheManagerBuilderCustomizer")),
          new Kind("jcache", named("javax.cache.CacheManager")),
          new Kind("jcache", named("javax.cache.configuration.Configuration")),
          new Kind("jcache", BootType.autoconfigure("JCacheManagerCustomizer")),
          new Kind("cache2k", BootType.autoconfigure("Cache2kBuilderCustomizer")),
          new Kind("couchbase", BootType.autoconfigure("CouchbaseCacheManagerBuilderCustomizer")),
          new Kind("infinispan", named("org.infinispan.configuration.cache.ConfigurationBuilder")));

  /**
   * A type of bean that configures a provider.
   *
   * @param provider its {@code spring.cache.type}
   * @param advice gives the matching settings of Larder's, from the bean
   */
  private record Kind(String provider, BootType type, Function<Object, String> advice) {
    Kind(String provider, BootType type) {
      this(provider, type, bean -> SETTINGS);
    }
  }

  private final ConfigurableListableBeanFactory beans;

  IgnoredBeans(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  private static BootType named(String name) {
    return new BootType(List.of(name));
  }

  @Override
  public void afterSingletonsInstantiated() {
    for (Kind kind : KINDS) {
      kind.type().find(beans.getBeanClassLoader()).ifPresent(type -> warnOfAll(kind, type));
    }
  }

  private void warnOfAll(Kind kind, Class<?> type) {
    for (String name : beans.getBeanNamesForType(type, true, false)) {
      // A lazy bean is not made just to be described.
      Object bean = beans.getSingleton(name);
      if (!isLarders(bean)) {
        String advice =
            type.isInstance(bean) && bean != null ? kind.advice().apply(bean) : SETTINGS;
        warn(name, "a " + type.getSimpleName(), advice, kind.provider());
      }
    }
  }

  /** An application may well publish one of Larder's own caches as a bean. */
  private static boolean isLarders(@Nullable Object bean) {
    return bean instanceof Cache cache && cache.getNativeCache() instanceof Larder;
  }

  static void warnOfCustomizer(String name) {
    warn(name, "a CacheManagerCustomizer for another provider", SETTINGS, "<its name>");
  }

  private static void warn(String name, String what, String advice, String provider) {
    log.warn(
        "The bean %s, %s, has no effect on Spring's caches, because Larder is their provider. %s Or keep that provider with spring.cache.type=%s."
            .formatted(quote(name), what, advice, provider));
  }

  private static String forCache(Object bean) {
    return "Put its bound and lifetime in max-entries, ttl and time-to-idle, under "
        + quote("larder.caches[" + ((Cache) bean).getName() + "]")
        + ".";
  }

  /** Caffeine's builder and spec both print their options as {@code Name{option=value, ...}}. */
  private static String forCaffeine(Object bean) {
    String options = bean.toString().replaceAll("^[^{]*\\{|}$", "");
    return options.isEmpty()
        ? "It sets no bound, which is larder.defaults.max-entries=-1."
        : "The matching settings are: "
            + String.join("; ", OtherProviders.translateSpec(options))
            + ".";
  }
}
