package dev.larder.spring.manual;

import static dev.larder.spring.manual.ExampleApp.cache;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.redis.RedisServer;
import dev.larder.spring.manual.ExampleApp.Book;
import dev.larder.spring.manual.ExampleApp.Books;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** The examples and warnings of the guides to moving from another provider, and to Kubernetes. */
class DeploymentExamplesTest {
  @AutoClose private static final RedisServer redis = new RedisServer();

  private final ExampleApp app = new ExampleApp();

  static class TwoManagers {
    @Bean
    @Primary
    CaffeineCacheManager caffeine() {
      CaffeineCacheManager manager = new CaffeineCacheManager();
      manager.setCacheSpecification("maximumSize=500");
      return manager;
    }

    @Bean
    LarderCacheManager larder() {
      return new LarderCacheManager();
    }
  }

  static class MovedBooks {
    @Cacheable(cacheNames = "books", cacheManager = "larder", sync = true)
    public Book find(long id) {
      return new Book(id, 7, 0);
    }
  }

  @Test
  void oneMethodMovesFromCaffeine() {
    app.with(TwoManagers.class, MovedBooks.class, Books.class)
        .run(
            context -> {
              context.getBean(MovedBooks.class).find(1);
              context.getBean(Books.class).find(2);
              assertThat(cache(context, "books").keys()).containsExactly(1L);
            });
  }

  static class Titles {
    @Cacheable("titles")
    public List<String> titles() {
      return new ArrayList<>(List.of("Emma", "Persuasion"));
    }
  }

  @Test
  void everyCallerGetsTheSameObject() {
    withRedis(app.from("docs/moving-from-redis.md", "shared", Titles.class))
        .run(
            context -> {
              awaitRedis(context);
              Titles shelf = context.getBean(Titles.class);
              List<String> titles = shelf.titles();
              titles.remove("Emma");
              assertThat(shelf.titles()).containsExactly("Persuasion");
            });
  }

  @Test
  void neitherSideOfARollingSwitchHearsTheOther() {
    withRedis(app.from("docs/moving-from-redis.md", "shared"))
        .run(
            context -> {
              var connections = context.getBean(RedisConnectionFactory.class);
              var writer =
                  RedisCacheWriter.create(connections, options -> options.immediateWrites());
              Cache before = RedisCacheManager.builder(writer).build().getCache("switched");
              Cache after = context.getBean(LarderCacheManager.class).getCache("switched");

              awaitRedis(context);
              before.put(7L, "old");
              assertThat(after.get(7L)).isNull();
              after.put(7L, "new");
              assertThat(before.get("7", String.class)).isEqualTo("old");
              assertThat(after.get("7")).isNull();
              before.evict(7L);
              assertThat(after.get(7L, String.class)).isEqualTo("new");
            });
  }

  @Test
  void aPodHasEachMeterToAlertOn(@TempDir Path volume) {
    String page = ManualPage.named("docs/kubernetes.md").text();
    List<String> alerts =
        Pattern.compile("(?m)^\\| `(larder\\.[a-z.]+)`")
            .matcher(page)
            .results()
            .map(row -> row.group(1))
            .toList();
    withRedis(app.from("docs/kubernetes.md", "StatefulSet", Books.class))
        .withPropertyValues(
            "larder.snapshot.directory=" + volume,
            "larder.defaults.cluster=shared",
            "larder.defaults.ttl=10m")
        .run(
            context ->
                assertThat(context.getBean(MeterRegistry.class).getMeters())
                    .map(meter -> meter.getId().getName())
                    .containsAll(alerts));
  }

  private static ApplicationContextRunner withRedis(ApplicationContextRunner runner) {
    return runner
        .withConfiguration(AutoConfigurations.of(MetricsAutoConfiguration.class))
        .withBean(SimpleMeterRegistry.class)
        .withPropertyValues("larder.cluster.timeout=30s")
        .withBean(
            LettuceConnectionFactory.class,
            () -> new LettuceConnectionFactory(RedisServer.HOST, redis.port));
  }

  /** On a slow machine the first connection can come after start-up, and it empties the caches. */
  private static void awaitRedis(ApplicationContext context) {
    MeterRegistry meters = context.getBean(MeterRegistry.class);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> meters.get("larder.cluster.lag").timeGauge().value() == 0);
  }
}
