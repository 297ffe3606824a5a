package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import dev.larder.spring.CacheTagger;
import dev.larder.spring.LarderCacheManager;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.util.ClassUtils;

/** The starter alone: it brings nothing optional, caches, and comes back warm. */
@SpringBootApplication
@EnableCaching
class Application {
  private static final List<String> OPTIONAL =
      List.of(
          "org.springframework.boot.actuate.endpoint.annotation.Endpoint",
          "org.springframework.web.client.RestClient",
          "org.springframework.transaction.TransactionManager",
          "org.springframework.data.redis.connection.RedisConnectionFactory",
          "io.micrometer.core.instrument.MeterRegistry",
          "reactor.core.publisher.Mono");

  @Bean
  CacheTagger byCache() {
    return cacheName -> List.of("cache:" + cacheName);
  }

  public static void main(String[] args) {
    OPTIONAL.forEach(type -> check(!ClassUtils.isPresent(type, null), type + " is absent"));
    try (ConfigurableApplicationContext context = SpringApplication.run(Application.class, args)) {
      Checks.cachesWithLarder(context);
      Checks.cachesEachId(context);
      evictsByTag(context.getBean(Authors.class));
    }
    try (ConfigurableApplicationContext context = SpringApplication.run(Application.class, args)) {
      check(Checks.isHit(context, 1), "the cache is warm after a restart");
      context.getBean(LarderCacheManager.class).evictTags("cache:books");
      check(!Checks.isHit(context, 1), "a restored entry has kept its tagger's tag");
    }
    Checks.eventually(() -> Checks.larderThreads() == 0, "Larder's threads end");
  }

  private static void evictsByTag(Authors authors) {
    Authors.Title evicted = authors.titleBy(1);
    Authors.Title spared = authors.titleBy(2);
    authors.rename(1).join();
    check(authors.titleBy(1) != evicted, "an eviction by tag removes an entry with the tag");
    check(authors.titleBy(2) == spared, "an eviction by tag spares the others");
  }
}
