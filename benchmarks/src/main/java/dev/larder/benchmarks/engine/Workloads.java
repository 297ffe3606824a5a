package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Provider;
import dev.larder.benchmarks.TurnTaker;
import dev.larder.benchmarks.Zipf;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * One provider's side of {@link Throughput}. Reads and updates draw from keys that all fit.
 * Get-or-put and get-or-load, which are the two kinds of miss, draw from 16 times the bound.
 */
final class Workloads {
  private static final Object[] VALUES = {"one", "two", "three"};
  private static final int MOST_THREADS = 8;
  private static final long TURN_MILLIS = 50;
  private static final int BATCH = 256;

  private final Cache cache;
  private final Object[] traffic;

  /** Fills a cache, with keys that equal those of the traffic but are other instances. */
  private Workloads(Provider provider, Keys keys, Shape shape, int bound, boolean evicting) {
    // Some peers split their bound among segments, and would evict from a cache filled to the brim.
    int fitting = bound - bound / 16;
    int range = evicting ? 16 * bound : fitting;
    int length = Math.min(1 << 24, Integer.highestOneBit(16 * bound));
    cache = provider.open(bound, shape.ttl);
    for (int number = 0; number < fitting; number++) {
      cache.put(keys.of(number), VALUES[0]);
    }
    traffic = keys.of(Zipf.draw(length, range, shape.exponent, 1), range);
  }

  /** Takes the provider, the keys, the shape and the bound. */
  public static void main(String[] args) throws Exception {
    Provider provider = Provider.valueOf(args[0]);
    Keys keys = Keys.valueOf(args[1]);
    Shape shape = Shape.valueOf(args[2]);
    int bound = Integer.parseInt(args[3]);
    Workloads fitting = new Workloads(provider, keys, shape, bound, false);
    Workloads evicting = new Workloads(provider, keys, shape, bound, true);
    System.gc();
    TurnTaker.serve(
        MOST_THREADS,
        TURN_MILLIS,
        thread -> {
          Cursor hits = fitting.new Cursor(thread);
          Cursor misses = evicting.new Cursor(thread);
          return Map.<String, IntSupplier>of(
              "read", hits::read,
              "mixed", hits::mixed,
              "getOrPut", misses::getOrPut,
              "getOrLoad", misses::getOrLoad);
        });
  }

  /** One thread's place in the traffic. Each method makes a batch of calls. */
  private final class Cursor {
    private int position;

    Cursor(int thread) {
      // Two threads start as far apart as can be, and so do eight.
      position = traffic.length / MOST_THREADS * (Integer.reverse(thread) >>> 29);
    }

    int read() {
      int first = nextBatch();
      for (int i = first; i < first + BATCH; i++) {
        mustHit(cache.get(traffic[i]));
      }
      return BATCH;
    }

    int mixed() {
      int first = nextBatch();
      for (int i = first; i < first + BATCH; i++) {
        if ((i & 3) == 0) {
          cache.put(traffic[i], VALUES[(i >>> 2) % VALUES.length]);
        } else {
          mustHit(cache.get(traffic[i]));
        }
      }
      return BATCH;
    }

    int getOrPut() {
      int first = nextBatch();
      for (int i = first; i < first + BATCH; i++) {
        Cache.ValueWrapper hit = cache.get(traffic[i]);
        if (hit == null || hit.get() == null) {
          cache.put(traffic[i], VALUES[0]);
        }
      }
      return BATCH;
    }

    int getOrLoad() {
      int first = nextBatch();
      for (int i = first; i < first + BATCH; i++) {
        cache.get(traffic[i], () -> VALUES[0]);
      }
      return BATCH;
    }

    private int nextBatch() {
      position = (position + BATCH) & (traffic.length - 1);
      return position;
    }
  }

  /** Looking at the value also keeps the compiler from dropping the work behind it. */
  private static void mustHit(Cache.@Nullable ValueWrapper hit) {
    if (hit == null || hit.get() == null) {
      throw new IllegalStateException("A key that fits was not found");
    }
  }
}
