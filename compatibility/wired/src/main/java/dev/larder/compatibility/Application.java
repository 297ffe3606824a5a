package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheResult;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.stereotype.Service;

/** Wiring that other libraries bring. Each start is warm from the one before, and has meters. */
@SpringBootApplication
class Application {

  @Service
  @CacheDefaults(cacheName = "authors")
  static class Authors {
    @CacheResult
    public Object find(long id) {
      return new Object();
    }
  }

  @SuppressWarnings("unchecked")
  public static void main(String[] args) {
    run(
        Wirings.Wrapped.class,
        "automatic",
        context -> {
          check(!Checks.isHit(context, 1), "the first call is a miss");
          Cache books = context.getBean(CacheManager.class).getCache("books");
          check(context.getBean("binder", Predicate.class).test(books), "the registrar binds it");
        });
    run(Wirings.Advised.class, "automatic", Application::isWarm);
    run(Wirings.Declared.class, "declared", Application::isWarm);
  }

  private static void isWarm(ConfigurableApplicationContext context) {
    check(Checks.isHit(context, 1), "the cache is warm after a restart");
  }

  private static void run(
      Class<?> wiring, String profile, Consumer<ConfigurableApplicationContext> checks) {
    PrintStream console = System.out;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setOut(new PrintStream(log, true));
    try (ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Application.class, wiring)
            .profiles(profile)
            .run("--larder.caches.authors.ttl=1h 30m")) {
      checks.accept(context);
      MeterRegistry meters = context.getBean(MeterRegistry.class);
      check(
          meters.get("cache.size").tag("cache", "books").gauges().size() == 1,
          "the cache has one set of meters");
      Authors authors = context.getBean(Authors.class);
      check(authors.find(1) == authors.find(1), "JSR-107's annotations cache");
    } finally {
      System.setOut(console);
      console.print(log);
    }
    check(log.toString().contains("Larder is the cache provider"), "start-up names Larder");
    check(!log.toString().contains(" WARN "), "nothing draws a warning");
  }
}
