package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Provider;
import dev.larder.benchmarks.Zipf;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;
import org.springframework.cache.Cache;

/**
 * Operations per microsecond on Zipf traffic. The number that ends a benchmark's name is its
 * threads. Reads and updates draw from keys that all fit; get-or-put and get-or-load, which are the
 * two kinds of miss, draw from 16 times the bound.
 */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 250, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {
      "-Xms1g",
      "-Xmx1g",
      "-Xmn256m",
      "-XX:+UseG1GC",
      "-XX:+AlwaysPreTouch",
      "-XX:+UseTransparentHugePages"
    })
@SuppressWarnings("NullAway.Init") // JMH sets the fields
public class Throughput {
  private static final Object[] VALUES = {"one", "two", "three"};

  /** Eight threads leave the JIT compiler little of a small machine. */
  private static final int CROWDED_WARM_UPS = 12;

  @Param({"LARDER", "CACHE2K", "CAFFEINE", "CAFFEINE_SAME_THREAD", "EHCACHE", "MAP"})
  public Provider provider;

  @Param public Keys keys;

  @Param("65536")
  public int bound;

  private Cache cache;
  private Object[] traffic;

  /** One thread's place in the traffic. */
  @State(Scope.Thread)
  public static class Cursor {
    private int position;

    /** Starts each thread somewhere else. */
    @Setup
    public void spread(Throughput shared, ThreadParams thread) {
      position = shared.traffic.length / thread.getThreadCount() * thread.getThreadIndex();
    }
  }

  /** Fills the cache, with keys that equal those of the traffic but are other instances. */
  @Setup
  public void fill(BenchmarkParams benchmark) {
    // Some peers split their bound among segments, and would evict from a cache filled to the brim.
    int fitting = bound - bound / 16;
    boolean evicting = benchmark.getBenchmark().contains("getOr");
    int range = evicting ? 16 * bound : fitting;
    int length = Math.min(1 << 24, Integer.highestOneBit(16 * bound));
    int[] numbers = Zipf.draw(length, range, 1);
    cache = provider.open(bound);
    for (int number = 0; number < fitting; number++) {
      cache.put(keys.of(number), VALUES[0]);
    }
    traffic = keys.of(numbers, range);
    System.gc();
  }

  private Object next(Cursor cursor) {
    return traffic[cursor.position++ & (traffic.length - 1)];
  }

  private @Nullable Object read(Cursor cursor) {
    Cache.ValueWrapper hit = cache.get(next(cursor));
    return hit == null ? null : hit.get();
  }

  private @Nullable Object readOrUpdate(Cursor cursor) {
    if ((cursor.position & 3) != 0) {
      return read(cursor);
    }
    cache.put(next(cursor), VALUES[(cursor.position >>> 2) % VALUES.length]);
    return null;
  }

  private @Nullable Object getOrPut(Cursor cursor) {
    Object key = next(cursor);
    Cache.ValueWrapper hit = cache.get(key);
    if (hit != null) {
      return hit.get();
    }
    cache.put(key, VALUES[0]);
    return null;
  }

  private @Nullable Object getOrLoad(Cursor cursor) {
    return cache.get(next(cursor), () -> VALUES[0]);
  }

  @Benchmark
  @Threads(1)
  public @Nullable Object read1(Cursor cursor) {
    return read(cursor);
  }

  @Benchmark
  @Threads(2)
  public @Nullable Object read2(Cursor cursor) {
    return read(cursor);
  }

  @Benchmark
  @Threads(8)
  @Warmup(iterations = CROWDED_WARM_UPS, time = 300, timeUnit = TimeUnit.MILLISECONDS)
  public @Nullable Object read8(Cursor cursor) {
    return read(cursor);
  }

  @Benchmark
  @Threads(1)
  public @Nullable Object mixed1(Cursor cursor) {
    return readOrUpdate(cursor);
  }

  @Benchmark
  @Threads(2)
  public @Nullable Object mixed2(Cursor cursor) {
    return readOrUpdate(cursor);
  }

  @Benchmark
  @Threads(1)
  public @Nullable Object getOrPut1(Cursor cursor) {
    return getOrPut(cursor);
  }

  @Benchmark
  @Threads(2)
  public @Nullable Object getOrPut2(Cursor cursor) {
    return getOrPut(cursor);
  }

  @Benchmark
  @Threads(8)
  @Warmup(iterations = CROWDED_WARM_UPS, time = 300, timeUnit = TimeUnit.MILLISECONDS)
  public @Nullable Object getOrPut8(Cursor cursor) {
    return getOrPut(cursor);
  }

  @Benchmark
  @Threads(1)
  public @Nullable Object getOrLoad1(Cursor cursor) {
    return getOrLoad(cursor);
  }

  @Benchmark
  @Threads(2)
  public @Nullable Object getOrLoad2(Cursor cursor) {
    return getOrLoad(cursor);
  }
}
