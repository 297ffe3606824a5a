package dev.larder.spring.internal.tags;

import dev.larder.internal.Access;
import dev.larder.internal.Engine;
import dev.larder.spring.CacheTagger;
import dev.larder.spring.LarderCache;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.tags.TaggedShelf.Book;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** An application with a {@link TaggedShelf}, on a fake clock. */
abstract class TaggedApp {
  static final Book ANN = new Book("ann");
  static final Book BOB = new Book("bob");
  static final ThreadLocal<String> TENANT = new ThreadLocal<>();

  final AtomicLong nanos = new AtomicLong();
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  TaggedShelf shelf;
  LarderCacheManager manager;

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  void start(String... settings) {
    TestPropertyValues.of(settings).applyTo(context);
    context.register(Application.class, TaggedShelf.class);
    context.registerBean(
        LarderCustomizer.class,
        () ->
            (name, builder) ->
                builder.timeSource(nanos::get).refreshExecutor(TaggedApp::elsewhere));
    context.refresh();
    shelf = context.getBean(TaggedShelf.class);
    manager = context.getBean(LarderCacheManager.class);
  }

  /** Has every entry tagged with the thread's tenant, and fail to be without one. */
  void tagByTenant() {
    context.registerBean(CacheTagger.class, () -> cache -> List.of(TENANT.get()));
    TENANT.set("acme");
  }

  @AfterEach
  void stop() {
    TENANT.remove();
    context.close();
  }

  /** Runs the work on another thread, and waits for it. */
  static void elsewhere(Runnable work) {
    CompletableFuture.runAsync(work, task -> new Thread(task).start()).join();
  }

  LarderCache books() {
    return manager.getCache("books");
  }

  Set<Object> keys() {
    return Set.copyOf(books().getNativeCache().keys());
  }

  /** Returns the tags of the key's entry, or null if there is none. */
  List<String> tagsOf(Object key) {
    Access<Object, Object> access = ((Engine<Object, Object>) books().getNativeCache()).access();
    return access.peekEntry(key) == null ? null : access.tagsOf(access.peekEntry(key)).list();
  }
}
