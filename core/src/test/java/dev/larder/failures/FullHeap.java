package dev.larder.failures;

import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.store.Invariants;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Uses a cache while another thread keeps the heap full, and checks it afterwards. */
final class FullHeap {
  private static final Duration TTL = Duration.ofSeconds(2);

  private static volatile boolean over;
  private static Object[] ballast;

  private FullHeap() {}

  public static void main(String[] args) throws Exception {
    AtomicLong disposed = new AtomicLong();
    Hooks<Integer, Long> counting =
        new Hooks<>() {
          @Override
          public void onRemoval(Integer key, Long value, RemovalCause cause) {
            disposed.incrementAndGet();
          }
        };
    Engine<Integer, Long> cache =
        new EngineBuilder<Integer, Long>().maxEntries(5_000).ttl(TTL).hooks(counting).build();
    // The JVM never retries a class that it had no memory to set up, so everything runs once first.
    use(cache, 20_000);
    cache.put(-1, 0L, Duration.ofMillis(1));
    Thread.sleep(600);

    AtomicLong failures = new AtomicLong();
    Thread user = new Thread(() -> useUntilItIsOver(cache, failures));
    user.start();
    keepTheHeapFull(Duration.ofSeconds(3).toNanos());
    over = true;
    user.join();

    Invariants.check(failures.get() > 0, "the heap was never full");
    cache.upkeep().verify();
    use(cache, 20_000);
    Thread.sleep(TTL.toMillis());
    Invariants.check(cache.keys().isEmpty() && cache.get(0) == null, "an expired value is served");
    while (cache.size() > 0 || cache.upkeep().vitals().waitingDisposals() > 0) {
      Thread.sleep(20);
    }
    Stats stats = cache.stats();
    long left = Stream.of(RemovalCause.values()).mapToLong(stats::removals).sum();
    Invariants.check(disposed.get() == left, "the hook has not heard of every value once");
    Invariants.check(cache.upkeep().vitals().runningLoads() == 0, "a load has not ended");
    System.out.println("expiry goes on");
  }

  private static void use(Larder<Integer, Long> cache, int calls) {
    for (int call = 0; call < calls; call++) {
      long now = System.nanoTime();
      int key = (int) (now % 10_000);
      if (call % 2 == 0) {
        cache.put(key, now);
      } else {
        cache.get(key, same -> now);
      }
    }
  }

  private static void useUntilItIsOver(Larder<Integer, Long> cache, AtomicLong failures) {
    while (!over) {
      try {
        use(cache, 100);
      } catch (OutOfMemoryError | IllegalArgumentException e) {
        failures.incrementAndGet();
      }
    }
  }

  private static void keepTheHeapFull(long nanos) {
    long end = System.nanoTime() + nanos;
    for (int size = 1 << 16; System.nanoTime() - end < 0; ) {
      try {
        Object[] more = new Object[size];
        more[0] = ballast;
        ballast = more;
      } catch (OutOfMemoryError e) {
        size = Math.max(1, size / 16);
      }
    }
    ballast = null;
  }
}
