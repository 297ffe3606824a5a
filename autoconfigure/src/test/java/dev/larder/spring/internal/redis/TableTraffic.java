package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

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
    Supplier<Object> slowRead =
        () -> {
          long row = table.get(key);
          LockSupport.parkNanos(random.nextInt(20) == 0 ? 20_000_000 : 0);
          return row;
        };
    // A clear hides every earlier mistake, so it is rare.
    int choice = random.nextInt(10_000) == 0 ? -1 : random.nextInt(100);
    if (choice < 0) {
      write(key, version -> Stream.of(instance.local(), instance.shared()).forEach(Cache::clear));
    } else if (choice < 3) {
      write(key, version -> shop.update(key, version));
    } else if (choice < 10) {
      write(key, version -> shop.delete(key));
    } else if (choice < 40) {
      shop.local(key, slowRead);
    } else if (choice < 60) {
      shop.shared(key, slowRead);
    } else if (choice < 80) {
      shop.sharedSync(key, slowRead);
    } else {
      shop.sharedMono(key, slowRead).block();
    }
  }

  /** Writers of one row take turns: no cache can tell which of two racing puts the table kept. */
  private void write(int key, LongConsumer tellCaches) {
    synchronized (rowLocks[key]) {
      tellCaches.accept(table.incrementAndGet(key));
    }
  }

  /** Reads through each cache, so Redis's entries are checked too. Returns how many there were. */
  int verify(String round) {
    int found = 0;
    for (AppInstance instance : instances) {
      for (String cache : List.of("local", "shared")) {
        for (int key = 0; key < KEYS; key++) {
          Long held = instance.cache(cache).get(key, Long.class);
          if (held != null) {
            assertThat(held).as("%s: key %d of %s", round, key, cache).isEqualTo(table.get(key));
            found++;
          }
        }
      }
    }
    return found;
  }
}
