package dev.larder.compatibility;

import dev.larder.compatibility.Books.Format;
import dev.larder.spring.LarderCacheManager;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;

/** What the applications check, with no test library to disturb their class paths. */
final class Checks {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private Checks() {}

  static void check(boolean holds, String claim) {
    if (!holds) {
      throw new AssertionError("It is not true that " + claim);
    }
  }

  static void eventually(BooleanSupplier holds, String claim) {
    long start = System.nanoTime();
    while (!holds.getAsBoolean()) {
      check(System.nanoTime() - start < PATIENCE.toNanos(), claim);
      LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
    }
  }

  /** Asks for a book, and tells whether the answer came from the cache. */
  static boolean isHit(ApplicationContext context, long id) {
    Books books = context.getBean(Books.class);
    int loads = books.loads();
    check(books.find(id, Format.PAPER).id() == id, "the book is the right one");
    return books.loads() == loads;
  }

  /** Leaves book 1 in the cache, after one miss and one hit. */
  static void cachesWithLarder(ApplicationContext context) {
    CacheManager manager = context.getBean(CacheManager.class);
    check(manager instanceof LarderCacheManager, "Larder is the provider");
    check(manager.getCacheNames().contains("customized"), "Boot's customizers are applied");
    check(!isHit(context, 1), "the first call is a miss");
    check(isHit(context, 1), "the second call is a hit");
  }

  /** Needs book 1 in the cache, and leaves the same entries there. */
  static void cachesEachId(ApplicationContext context) {
    Books books = context.getBean(Books.class);
    int loads = books.loads();
    check(books.findAll(List.of(70L, 1L, 71L), Format.PAPER).size() == 3, "all books come");
    check(books.loads() == loads + 2 && isHit(context, 71), "each id has its own entry");
    books.forgetAll(List.of(71L), Format.PAPER);
    check(!isHit(context, 71), "each id is evicted");
    books.forgetAll(List.of(70L, 71L), Format.PAPER);
  }

  static long larderThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("larder-"))
        .count();
  }
}
