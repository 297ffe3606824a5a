package dev.larder.spring.internal.cache;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Runs {@link Books} in an application that is set up by properties, on a fake clock. */
abstract class CachingTest {
  static final String KEY = "key";

  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final Source source = new Source();
  Books books;

  private final AtomicLong clock = new AtomicLong();

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  /** Starts the application with these settings of the cache named books. */
  void start(String... settings) {
    for (String setting : settings) {
      TestPropertyValues.of("larder.caches.books." + setting).applyTo(context);
    }
    context.register(Application.class);
    context.registerBean(Books.class, () -> new Books(source));
    context.registerBean(
        LarderCustomizer.class, () -> (name, builder) -> builder.timeSource(clock::get));
    context.refresh();
    books = context.getBean(Books.class);
  }

  /** Registers a removal hook, which the setting {@code hooks=onRemoval} then names. */
  void onRemoval(BiConsumer<Object, RemovalCause> hook) {
    Hooks<Object, Object> hooks =
        new Hooks<>() {
          @Override
          public void onRemoval(Object key, Object value, RemovalCause cause) {
            hook.accept(value, cause);
          }
        };
    context.getBeanFactory().registerSingleton("onRemoval", hooks);
  }

  @AfterEach
  void stop() {
    context.close();
  }

  CacheAdapter cache() {
    return cache("books");
  }

  CacheAdapter cache(String name) {
    return (CacheAdapter) context.getBean(CacheManager.class).getCache(name);
  }

  boolean isCached() {
    return cache().getNativeCache().containsKey(KEY);
  }

  Object cached() {
    return cache().getNativeCache().peek(KEY);
  }

  Stats stats() {
    return cache().getNativeCache().stats();
  }

  /** Moves the clock, and does what the background would have done meanwhile. */
  void pass(Duration time) {
    clock.addAndGet(time.toNanos());
    cache().engine.upkeep().maintain();
  }

  /** Returns the value after this much time, as a slow source does. */
  String passing(Duration time, String value) {
    clock.addAndGet(time.toNanos());
    return value;
  }

  /** Starts a call that has missed and read the row, and goes on when the pause is resumed. */
  Call<String> startHeld(Style style, Pause pause) {
    Call<String> call = style.start(books, KEY);
    pause.awaitReached();
    return call;
  }
}
