package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static dev.larder.spring.internal.autoconfigure.Contexts.WHOLE;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import dev.larder.spring.LarderCacheManager;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.boot.cache.autoconfigure.CacheProperties;
import org.springframework.boot.cache.metrics.CacheMetricsRegistrar;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.data.redis.cache.RedisCacheConfiguration;

/** Beans that were written for Boot's own providers. */
@ExtendWith(OutputCaptureExtension.class)
class NeighbouringBeansTest {
  private static final ClassLoader NO_OTHER_PROVIDER =
      new FilteredClassLoader("com.github.benmanes", "org.springframework.data.redis");

  static class ForOtherProviders {
    @Bean
    Caffeine<Object, Object> builder() {
      return Caffeine.newBuilder().maximumSize(500).expireAfterWrite(Duration.ofMinutes(10));
    }

    @Bean
    CaffeineSpec spec() {
      return CaffeineSpec.parse("expireAfterAccess=5m");
    }

    @Bean
    CacheManagerCustomizer<CaffeineCacheManager> tuning() {
      return manager -> manager.setCacheSpecification("expireAfterWrite=1m");
    }

    @Bean
    CacheManagerCustomizer<?> undeclaredTuning() {
      return (CaffeineCacheManager manager) -> manager.setAllowNullValues(false);
    }

    @Bean
    Cache countries() {
      return new ConcurrentMapCache("com.acme.countries");
    }

    @Bean
    RedisCacheConfiguration redis() {
      return RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofMinutes(1));
    }

    @Bean
    @Lazy
    Caffeine<Object, Object> lazy() {
      throw new AssertionError("Nothing asks for this bean");
    }
  }

  private static String line(CapturedOutput log, String bean) {
    List<String> lines =
        log.getAll().lines().filter(line -> line.contains("The bean '" + bean + "'")).toList();
    assertThat(lines).as("warnings of " + bean).hasSize(1);
    return lines.get(0);
  }

  @Test
  void eachIgnoredBeanIsNamedWithTheMatchingSettings(CapturedOutput log) {
    CACHING
        .withUserConfiguration(ForOtherProviders.class)
        .run(context -> assertThat(context).hasSingleBean(LarderCacheManager.class));
    assertThat(line(log, "builder"))
        .contains(
            "WARN",
            "larder.defaults.max-entries=500",
            "larder.defaults.ttl=600s",
            "spring.cache.type=caffeine");
    assertThat(line(log, "spec")).contains("larder.defaults.time-to-idle=5m");
    assertThat(line(log, "countries")).contains("larder.caches[com.acme.countries]");
    for (String bean : List.of("tuning", "undeclaredTuning", "redis", "lazy")) {
      assertThat(line(log, bean)).contains("ttl", "larder.defaults");
    }
  }

  static class ForLarder {
    @Bean
    Cache books(CacheManager manager) {
      return manager.getCache("books");
    }

    @Bean
    CacheManagerCustomizer<CacheManager> warmUp() {
      return manager -> manager.getCache("authors");
    }
  }

  @Test
  void beansThatAreHonouredDrawNoWarning(CapturedOutput log) {
    CACHING
        .withUserConfiguration(ForLarder.class)
        .run(
            context ->
                assertThat(context.getBean(CacheManager.class).getCacheNames())
                    .containsExactly("authors", "books"));
    assertThat(log).doesNotContain("no effect");
  }

  @Test
  void cachePropertiesCanBeInjected() {
    CACHING
        .withPropertyValues("spring.cache.cache-names=a,b")
        .run(
            context ->
                assertThat(context.getBean(CacheProperties.class).getCacheNames())
                    .containsExactly("a", "b"));
  }

  @Test
  void theApplicationsOwnPropertiesAndRegistrarStayTheOnlyOnes() {
    WHOLE
        .withClassLoader(NO_OTHER_PROVIDER)
        .withBean(CacheProperties.class)
        .withBean(
            "cacheMetricsRegistrar",
            CacheMetricsRegistrar.class,
            () -> new CacheMetricsRegistrar(new SimpleMeterRegistry(), List.of()))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(CacheProperties.class)
                    .hasSingleBean(CacheMetricsRegistrar.class));
  }

  @Test
  void theMetricsRegistrarBindsACacheWithoutDoublingItsMeters(CapturedOutput log) {
    WHOLE
        .withClassLoader(NO_OTHER_PROVIDER)
        .withPropertyValues("spring.cache.cache-names=books")
        .run(
            context -> {
              CacheMetricsRegistrar registrar = context.getBean(CacheMetricsRegistrar.class);
              MeterRegistry meters = context.getBean(MeterRegistry.class);
              Cache books = context.getBean(CacheManager.class).getCache("books");
              books.put(1, "one");

              assertThat(registrar.bindCacheToRegistry(books)).isTrue();
              assertThat(registrar.bindCacheToRegistry(new TransactionAwareCacheDecorator(books)))
                  .isTrue();
              assertThat(registrar.bindCacheToRegistry(new ConcurrentMapCache("books"))).isFalse();
              assertThat(meters.get("cache.size").gauges()).hasSize(1);

              assertThat(registrar.bindCacheToRegistry(books, Tag.of("team", "shop"))).isTrue();
              assertThat(meters.get("cache.size").tag("team", "shop").gauge().value()).isEqualTo(1);
            });
    assertThat(log).doesNotContain("already registered");
  }
}
