package dev.larder.benchmarks.traces;

import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.benchmarks.Provider;
import dev.larder.benchmarks.Zipf;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.springframework.cache.Cache;

/**
 * Replays traffic on one thread, a get and on a miss a put, and prints the hit ratios. The
 * argument, if there is one, is the folder of the recorded traces.
 */
public final class HitRatios {
  private static final int SIZE = 2000;
  private static final int LENGTH = 1_000_000;

  private record Contender(String name, LongFunction<Cache> open) {}

  private final List<Contender> contenders = new ArrayList<>();

  private HitRatios() {
    for (Policy policy : Policy.values()) {
      contenders.add(new Contender(policy.name(), size -> Provider.larder(policy, size)));
    }
    // With its default executor Caffeine holds more than its bound, which inflates its hits.
    contenders.add(new Contender("Caffeine", Provider.CAFFEINE_SAME_THREAD::open));
    contenders.add(new Contender("cache2k", Provider::strictCache2k));
  }

  /** Prints the tables. */
  public static void main(String[] args) throws IOException {
    HitRatios ratios = new HitRatios();
    if (args.length > 0) {
      ratios.recorded(Path.of(args[0]));
    }
    ratios.generated();
  }

  private void recorded(Path folder) throws IOException {
    header();
    List<double[]> rows = new ArrayList<>();
    for (Trace trace : Trace.values()) {
      int[] keys = trace.read(folder);
      trace.sizes().forEach(size -> rows.add(row(trace.label(), keys, size)));
    }
    System.out.print("| mean | |");
    for (int i = 0; i < contenders.size(); i++) {
      int column = i;
      double mean = rows.stream().mapToDouble(row -> row[column]).average().orElseThrow();
      System.out.printf(Locale.ROOT, " %.2f |", mean);
    }
    System.out.println();
  }

  private void generated() {
    header();
    int[] zipf = Zipf.draw(LENGTH, 20 * SIZE, 1);
    row("Zipf", zipf, SIZE);
    int period = 10 * SIZE;
    int[] scans = new int[LENGTH];
    Arrays.setAll(scans, i -> i % period < 2 * SIZE ? -1 - i : zipf[i]);
    row("Zipf between scans of twice the size", scans, SIZE);
    for (int loop : new int[] {SIZE * 5 / 4, SIZE * 2, SIZE * 4}) {
      row("loop over " + loop, IntStream.range(0, LENGTH).map(i -> i % loop).toArray(), SIZE);
    }
    int[] shifting = new int[LENGTH];
    Arrays.setAll(shifting, i -> zipf[i] + i / (25 * SIZE) * 20 * SIZE);
    row("Zipf with a new hot set 20 times", shifting, SIZE);
  }

  private void header() {
    System.out.print("\n| Traffic | Entries |");
    contenders.forEach(contender -> System.out.print(" " + contender.name + " |"));
    System.out.println(" LRU hits | FIFO hits |");
    System.out.println("|---".repeat(contenders.size() + 4) + "|");
  }

  private double[] row(String name, int[] keys, int size) {
    long[] hits = contenders.stream().mapToLong(each -> replay(each, keys, size)).toArray();
    double[] percents = Arrays.stream(hits).mapToDouble(n -> 100.0 * n / keys.length).toArray();
    System.out.print("| " + name + " | " + size + " |");
    Arrays.stream(percents).forEach(percent -> System.out.printf(Locale.ROOT, " %.2f |", percent));
    System.out.println(" " + hits[0] + " | " + hits[1] + " |");
    return percents;
  }

  private static long replay(Contender contender, int[] keys, int size) {
    Cache cache = contender.open.apply(size);
    long hits = 0;
    for (Integer key : keys) {
      if (cache.get(key) != null) {
        hits++;
        continue;
      }
      cache.put(key, key);
      if (cache.getNativeCache() instanceof Larder<?, ?> larder && larder.size() > size) {
        throw new IllegalStateException(contender.name + " exceeded its bound");
      }
    }
    return hits;
  }
}
