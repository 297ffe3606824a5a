package dev.larder.spring.internal.redis;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.LoadTimeoutException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.cache.Cache;

/**
 * Instances that read and write one table through their caches. Each write raises its row by one.
 */
final class TableTraffic {
  static final int KEYS = 60;

  /** The entries of {@code aging} are refreshed, expire and are waited for within each round. */
  static final String[] SETTINGS = {
    "larder.cluster.timeout=100ms",
    "larder.caches.aging.cluster=shared",
    "larder.caches.aging.ttl=150ms",
    "larder.caches.aging.refresh-after=50%",
    "larder.caches.aging.stale-if-error=1h",
    "larder.caches.aging.load-timeout=300ms",
    "larder.caches.aging.cluster-sync=true",
    "larder.caches.books.load-timeout=10m",
    "larder.caches.books.cluster-sync=true"
  };

  private static final int SHELVES = 20;
  private static final int CALLS_IN_A_BURST = 250;

  private final AtomicLongArray table = new AtomicLongArray(KEYS);
  private final Object[] rowLocks = Stream.generate(Object::new).limit(KEYS).toArray();
  private final Random random;
  private final AppInstance[] instances;

  TableTraffic(Random random, AppInstance... instances) {
    this.random = random;
    this.instances = instances;
  }

  /** Starts a burst of calls on each instance. */
  List<CompletableFuture<Void>> start() {
    List<CompletableFuture<Void>> traffic = new ArrayList<>();
    for (AppInstance instance : instances) {
      Random own = new Random(random.nextLong());
      Runnable calls = () -> own.ints(CALLS_IN_A_BURST, 0, KEYS).forEach(k -> call(instance, k));
      traffic.add(CompletableFuture.runAsync(calls, task -> new Thread(task, "traffic").start()));
    }
    return traffic;
  }

  private void call(AppInstance instance, int key) {
    Storefront shop = instance.shop();
    Supplier<Object> slowRead = () -> readSlowly(key);
    // A clear hides every earlier mistake, so it is rare.
    int choice = random.nextInt(10_000) == 0 ? -1 : random.nextInt(100);
    Cache aging = instance.cache("aging");
    if (choice < 0) {
      write(
          instance,
          key,
          version -> Stream.of(instance.local(), instance.shared(), aging).forEach(Cache::clear));
    } else if (choice < 3) {
      write(instance, key, version -> aging.put(key, shop.update(key, version)));
    } else if (choice < 10) {
      write(
          instance,
          key,
          version -> {
            shop.delete(key);
            aging.evict(key);
          });
    } else if (choice < 40) {
      shop.local(key, slowRead);
    } else if (choice < 60) {
      shop.shared(key, slowRead);
    } else if (choice < 80) {
      shop.sharedSync(key, slowRead);
    } else {
      shop.sharedMono(key, slowRead).block();
    }
    if (choice % 4 == 0) {
      readAging(instance, key, slowRead);
    } else if (choice % 4 == 1) {
      readBooks(instance.books(), key);
    }
  }

  /** A row as the caches with tags hold it. Its own tag is known only from the result. */
  private static String book(int key, Object version) {
    return "row" + key + ",shelf" + key % SHELVES + "/" + version;
  }

  private void readBooks(Bookshop books, int key) {
    Supplier<Object> source = () -> book(key, readSlowly(key));
    switch (random.nextInt(4)) {
      case 0 -> books.shelf(key, source);
      case 1 -> books.bookSync(key, source);
      case 2 -> books.book(key, source);
      default ->
          books.books(
              batchWith(key),
              ids -> ids.stream().collect(toMap(id -> id, id -> book(id, readSlowly(id)))));
    }
  }

  private List<Integer> batchWith(int key) {
    return List.of(key, random.nextInt(KEYS), random.nextInt(KEYS), random.nextInt(KEYS));
  }

  private long readSlowly(int key) {
    long row = table.get(key);
    LockSupport.parkNanos(random.nextInt(20) == 0 ? 20_000_000 : 0);
    return row;
  }

  private void tellBooks(AppInstance instance, int key, long version) {
    Bookshop books = instance.books();
    switch (random.nextInt(5)) {
      case 0 -> books.evict("shelf" + key % SHELVES);
      case 1 -> {
        books.save(key, book(key, version));
        books.evictBesidesBooks("row" + key);
      }
      case 2 -> {
        books.delete(batchWith(key));
        books.evictBesidesBooks("row" + key);
      }
      default -> books.evict("row" + key);
    }
  }

  /** Returns null if the source fails or is too slow, and no stale value stands in. */
  private static Object readAging(AppInstance instance, int key, Supplier<Object> source) {
    try {
      return instance.shop().aging(key, source);
    } catch (LoadTimeoutException | UncheckedIOException e) {
      return null;
    }
  }

  /** Writers of one row take turns: no cache can tell which of two racing puts the table kept. */
  private void write(AppInstance instance, int key, LongConsumer tellCaches) {
    synchronized (rowLocks[key]) {
      long version = table.incrementAndGet(key);
      tellCaches.accept(version);
      tellBooks(instance, key, version);
    }
  }

  /** Reads through each cache, so Redis's entries are checked too. Returns how many there were. */
  int verify(String round) {
    int found = 0;
    for (AppInstance instance : instances) {
      for (String cache : List.of("local", "shared", "books", "shelves")) {
        for (int key = 0; key < KEYS; key++) {
          Object held = instance.cache(cache).get(key, Object.class);
          if (held != null) {
            Object row = held instanceof String ? book(key, table.get(key)) : table.get(key);
            assertThat(held).as("%s: key %d of %s", round, key, cache).isEqualTo(row);
            found++;
          }
        }
      }
    }
    return found;
  }

  /**
   * With the source down, whatever memory or Redis still has comes to light. Returns as {@link
   * #verify}.
   */
  int verifyStaleValues(String round) {
    Supplier<Object> down =
        () -> {
          throw new UncheckedIOException(new IOException("down"));
        };
    int found = 0;
    for (AppInstance instance : instances) {
      for (int key = 0; key < KEYS; key++) {
        Object held = readAging(instance, key, down);
        if (held != null) {
          assertThat(held).as("%s: key %d of aging", round, key).isEqualTo(table.get(key));
          found++;
        }
      }
    }
    return found;
  }
}
