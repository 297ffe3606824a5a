package dev.larder.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.spring.LarderCacheManager;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.util.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.util.FileSystemUtils;

/**
 * What the dashboard's tests share: one browser, and one catalogue. A test's own caches have names
 * that start with {@code t-}, and are removed before the next.
 */
abstract class DashboardFixture {
  static final String MARKUP = "<img src=x onerror=\"document.title='run'\">";

  static Browser browser;
  static Instance app;

  @RegisterExtension
  static final BeforeAllCallback SHARED =
      context -> {
        ExtensionContext.Store store =
            context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
        browser = store.computeIfAbsent(Browser.class, any -> Browser.start(), Browser.class);
        app = store.computeIfAbsent(Shared.class, any -> Shared.start(), Shared.class).app();
      };

  @BeforeEach
  void startAfresh() {
    browser.emulateDesktop();
    LarderCacheManager manager = app.context.getBean(LarderCacheManager.class);
    manager.getCacheNames().stream()
        .filter(name -> name.startsWith("t-"))
        .toList()
        .forEach(manager::removeCache);
  }

  static Cache cache(String name) {
    return cache(app, name);
  }

  static Cache cache(Instance instance, String name) {
    return instance.context.getBean(CacheManager.class).getCache(name);
  }

  /** Puts the keys from 1 to the last, which is then the hottest. */
  static Cache fill(String name, int last) {
    Cache cache = cache(name);
    IntStream.rangeClosed(1, last).forEach(key -> cache.put(key, "value"));
    return cache;
  }

  static void open(String cache) {
    browser.open(app.url("/actuator/larderui#cache=" + URLEncoder.encode(cache, UTF_8)));
    browser.showsOnly("#name", cache);
  }

  static void showsKeys(String... keys) {
    browser.eventually(() -> assertThat(browser.texts(".key")).containsExactly(keys));
  }

  /** Starts an application that has no caches, and none of the catalogue's settings. */
  static Instance bare(List<Class<?>> extras, String... settings) {
    Stream<String> basics =
        Stream.of(
            "spring.config.name=none",
            "server.address=127.0.0.1",
            "management.endpoints.web.exposure.include=larder,larderui");
    return new Instance(
        Stream.concat(Stream.of(Bare.class), extras.stream()).toList(),
        Path.of("unused"),
        Stream.concat(basics, Stream.of(settings)).toArray(String[]::new));
  }

  private record Shared(Instance app, Path directory) implements AutoCloseable {

    static Shared start() {
      Path directory = Files.newTemporaryFolder().toPath();
      return new Shared(
          new Instance(
              List.of(CatalogueApplication.class, BrokenHook.class),
              directory,
              "larder.caches[t-*].max-entries=5000",
              "larder.caches[t-sized].max-memory=64KB",
              "larder.caches[t-stale].max-entries=10",
              "larder.caches[t-stale].ttl=1ms",
              "larder.caches[t-stale].stale-if-error=1h",
              "larder.caches[t-*-broken].hooks=brokenHook"),
          directory);
    }

    @Override
    public void close() throws IOException {
      app.close();
      FileSystemUtils.deleteRecursively(directory);
    }
  }

  // These lack @Configuration so that the catalogue's component scan passes them over.

  @EnableCaching
  @EnableAutoConfiguration(
      exclude = {DataRedisAutoConfiguration.class, DataSourceAutoConfiguration.class})
  static class Bare {}

  static class BrokenHook {

    @Bean
    Hooks<Object, Object> brokenHook() {
      return new Hooks<>() {
        @Override
        public void onRemoval(Object key, Object value, RemovalCause cause) {
          throw new UnsupportedOperationException();
        }
      };
    }
  }
}
