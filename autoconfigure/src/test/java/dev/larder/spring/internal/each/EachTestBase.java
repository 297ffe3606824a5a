package dev.larder.spring.internal.each;

import dev.larder.Larder;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.each.Shelves.Book;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** An application on a fake clock, whose reloads wait until the test runs them. */
@Timeout(60)
abstract class EachTestBase {
  static final RuntimeException DOWN = new IllegalStateException("down");

  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final Shelves shelves = new Shelves();
  final List<Runnable> reloads = new CopyOnWriteArrayList<>();
  private final AtomicLong nanos = new AtomicLong();

  @EnableCaching
  static class Caching {}

  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class WithLarder {}

  /** Starts the application with the {@link BatchLibrary} and these settings of its cache. */
  BatchLibrary library(String... settings) {
    for (String setting : settings) {
      TestPropertyValues.of("larder.caches.books." + setting).applyTo(context);
    }
    return start(BatchLibrary.class, Caching.class);
  }

  /** Starts the application with the bean, after these configurations. */
  <T> T start(Class<T> bean, Class<?>... configurations) {
    context.register(configurations);
    context.register(WithLarder.class);
    if (!bean.isInterface()) {
      context.register(bean);
    }
    context.registerBean(Shelves.class, () -> shelves);
    context.registerBean(
        LarderCustomizer.class,
        () -> (name, builder) -> builder.timeSource(nanos::get).refreshExecutor(reloads::add));
    context.refresh();
    return context.getBean(bean);
  }

  Larder<Object, Object> cache(String name) {
    return context.getBean(LarderCacheManager.class).getCache(name).getNativeCache();
  }

  Larder<Object, Object> books() {
    return cache("books");
  }

  void pass(int seconds) {
    nanos.addAndGet(Duration.ofSeconds(seconds).toNanos());
  }

  /** Runs the waiting reloads on this thread, and returns their number. */
  int runReloads() {
    List<Runnable> waiting = List.copyOf(reloads);
    reloads.clear();
    waiting.forEach(Runnable::run);
    return waiting.size();
  }

  static List<Long> ids(long... ids) {
    return new ArrayList<>(LongStream.of(ids).boxed().toList());
  }

  static String titles(Collection<Book> books) {
    return String.join(" ", books.stream().map(Book::title).toList());
  }

  @AfterEach
  void close() {
    context.close();
  }
}
