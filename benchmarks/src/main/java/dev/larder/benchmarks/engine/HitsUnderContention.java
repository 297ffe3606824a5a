package dev.larder.benchmarks.engine;

import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.Stats;
import dev.larder.benchmarks.Provider;
import dev.larder.benchmarks.Zipf;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.springframework.cache.Cache;

/** Prints Larder's hit ratio when threads share one run of Zipf traffic, and may collide. */
public final class HitsUnderContention {
  private static final int BOUND = 65_536;
  private static final int LENGTH = 20_000_000;

  private HitsUnderContention() {}

  /** Prints the table. */
  public static void main(String[] args) throws InterruptedException {
    int range = 16 * BOUND;
    Object[] traffic = Keys.LONG.of(Zipf.draw(LENGTH, range, 1), range);
    System.out.println("| Policy | Threads | Hit ratio, % | Promotions skipped, % |");
    for (Policy policy : List.of(Policy.LRU, Policy.S3_FIFO, Policy.ADAPTIVE)) {
      for (int threads : new int[] {1, 2, 8}) {
        Stats stats = run(policy, traffic, threads);
        System.out.printf(
            Locale.ROOT,
            "| %s | %d | %.2f | %.1f |%n",
            policy,
            threads,
            100 * stats.hitRatio(),
            100.0 * stats.skippedPromotions() / stats.hits());
      }
    }
  }

  private static Stats run(Policy policy, Object[] traffic, int count) throws InterruptedException {
    Cache cache = Provider.larder(policy, BOUND);
    List<Thread> threads = new ArrayList<>();
    int share = LENGTH / count;
    for (int start = 0; start < LENGTH; start += share) {
      int first = start;
      threads.add(new Thread(() -> getOrPut(cache, traffic, first, first + share)));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    return ((Larder<?, ?>) cache.getNativeCache()).stats();
  }

  private static void getOrPut(Cache cache, Object[] traffic, int from, int to) {
    for (int i = from; i < to; i++) {
      if (cache.get(traffic[i]) == null) {
        cache.put(traffic[i], traffic[i]);
      }
    }
  }
}
