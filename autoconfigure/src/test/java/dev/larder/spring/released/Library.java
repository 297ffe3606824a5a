package dev.larder.spring.released;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Weigher;
import dev.larder.spring.internal.redis.RedisServer;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * The application that a release ran to write the fixtures, and that today's code runs to read
 * them. The fixtures name its records and their components, so those must not change.
 */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableCaching
class Library {

  record Isbn(String digits) {}

  enum Format {
    HARDBACK,
    PAPERBACK
  }

  record Book(
      String title,
      Format format,
      BigDecimal price,
      LocalDate published,
      List<String> tags,
      Map<String, Integer> stock) {}

  static final Isbn EMMA = new Isbn("978-0");

  static Book book(String title) {
    return new Book(
        title,
        Format.PAPERBACK,
        new BigDecimal("12.46"),
        LocalDate.of(1815, 12, 23),
        new ArrayList<>(List.of("novel", "édition 初版")),
        Map.of("Bath", 3));
  }

  /** What the fixtures hold in a snapshot and in Redis, coldest first. One value is a null. */
  static Map<Object, Object> entries() {
    Map<Object, Object> entries = new LinkedHashMap<>();
    entries.put(EMMA, book("Emma"));
    entries.put(new SimpleKey("a b", 7L, Format.HARDBACK), List.of(book("Persuasion")));
    entries.put("absent", null);
    entries.put(42L, "forty-two");
    return entries;
  }

  static SpringApplicationBuilder application(String... properties) {
    return new SpringApplicationBuilder(Library.class)
        .web(WebApplicationType.NONE)
        .bannerMode(Banner.Mode.OFF)
        .logStartupInfo(false)
        .registerShutdownHook(false)
        .properties("spring.application.name=library")
        .properties(properties);
  }

  static Cache cache(ApplicationContext context, String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  @Bean
  @ConditionalOnProperty("redis.port")
  LettuceConnectionFactory redis(Environment environment) {
    int port = environment.getRequiredProperty("redis.port", Integer.class);
    return new LettuceConnectionFactory(RedisServer.HOST, port);
  }

  @Bean
  Weigher<Object, Object> pageCount() {
    return (key, value) -> 1;
  }

  @Bean
  Expiry<Object, Object> untilMidnight() {
    return (key, value) -> Duration.ofHours(1);
  }

  @Bean
  Hooks<Object, Object> audit() {
    return new Hooks<>() {};
  }

  @Bean
  Evicter<Object> keeper() {
    return key -> false;
  }
}
