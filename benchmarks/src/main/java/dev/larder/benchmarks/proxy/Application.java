package dev.larder.benchmarks.proxy;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.time.Duration;
import java.util.Map;
import org.cache2k.extra.spring.SpringCache2kCacheManager;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** An application that caches {@link Titles}, with a bound, a TTL and statistics on. */
@EnableCaching
final class Application {
  private static final int BOUND = 1 << 16;
  private static final Duration TTL = Duration.ofHours(1);

  /** The peers go without, so that they are measured behind Spring's own interceptor. */
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static final class WithLarder {}

  /** Starts it on {@code larder}, {@code caffeine} or {@code cache2k}. */
  static ConfigurableApplicationContext start(String provider) {
    return start(provider, Titles.class);
  }

  /** Starts it with this bean in the place of {@link Titles}. */
  static ConfigurableApplicationContext start(String provider, Class<?> bean) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    switch (provider) {
      case "larder" -> {
        context.getEnvironment().getPropertySources().addFirst(larder());
        context.register(WithLarder.class);
      }
      case "caffeine" -> context.registerBean(CacheManager.class, Application::caffeine);
      case "cache2k" -> context.registerBean(CacheManager.class, Application::cache2k);
      default -> throw new IllegalArgumentException("There is no provider '" + provider + "'");
    }
    context.register(Application.class, bean);
    context.refresh();
    return context;
  }

  private static MapPropertySource larder() {
    return new MapPropertySource(
        "larder",
        Map.of("larder.defaults.max-entries", "" + BOUND, "larder.defaults.ttl", TTL.toString()));
  }

  private static CacheManager caffeine() {
    CaffeineCacheManager manager = new CaffeineCacheManager();
    manager.setCaffeine(
        Caffeine.newBuilder().maximumSize(BOUND).expireAfterWrite(TTL).recordStats());
    return manager;
  }

  private static CacheManager cache2k() {
    return new SpringCache2kCacheManager()
        .defaultSetup(builder -> builder.entryCapacity(BOUND).expireAfterWrite(TTL));
  }
}
