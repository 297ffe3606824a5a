package dev.larder.benchmarks.budget;

import dev.larder.benchmarks.Zipf;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.support.Background;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures the processor time of a request and of a rebalancing, beside the same caches with equal
 * bounds of their own and size advice. The two take turns, and every cache is busy.
 */
public final class SharingCost {
  private static final int ROUNDS = 15;
  private static final int REQUESTS = 400_000;
  private static final int BYTES = 100;

  private final Background background = new Background(SharingCost.class.getClassLoader());
  private long nanos;

  private SharingCost() {
    background.close();
  }

  /** Prints the medians. */
  public static void main(String[] args) {
    new SharingCost().measure("warm-up", 50, 200, 2_000);
    System.out.println("| Case | Request, own bounds | Request, budget | A rebalancing |");
    System.out.println(new SharingCost().measure("Hits, 1,000 entries", 1, 1_000, 1_000));
    System.out.println(new SharingCost().measure("Hits, 100,000 entries", 1, 100_000, 100_000));
    System.out.println(new SharingCost().measure("200 full caches", 200, 100, 1_000));
    System.out.println(new SharingCost().measure("2,000 full caches", 2_000, 100, 1_000));
  }

  private String measure(String name, int count, int entries, int keys) {
    MemoryBudget budget = new MemoryBudget((long) count * entries * BYTES, background, () -> nanos);
    List<Engine<Integer, Integer>> members =
        Stream.generate(() -> builder().budget(budget, 0).build()).limit(count).toList();
    List<Engine<Integer, Integer>> loners =
        Stream.generate(
                () ->
                    builder().maxMemory((long) entries * BYTES).observer(SizeAdvisor::new).build())
            .limit(count)
            .toList();
    for (int key = 0; key < entries; key++) {
      for (int cache = 0; cache < count; cache++) {
        members.get(cache).put(key, key);
        loners.get(cache).put(key, key);
      }
    }
    Integer[] requests =
        Arrays.stream(Zipf.draw(REQUESTS, keys, 1)).boxed().toArray(Integer[]::new);
    long[][] times = new long[3][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      int shift = round;
      times[0][round] = time(() -> request(loners, requests, shift));
      times[1][round] = time(() -> request(members, requests, shift));
      nanos += 2_000_000_000L;
      times[2][round] = time(budget::maintain);
    }
    return "| %s | %.0f ns | %.0f ns | %.2f ms |"
        .formatted(
            name, median(times[0]) / REQUESTS, median(times[1]) / REQUESTS, median(times[2]) / 1e6);
  }

  private EngineBuilder<Integer, Integer> builder() {
    return new EngineBuilder<Integer, Integer>()
        .background(background)
        .weigher((key, value) -> BYTES);
  }

  /** The shift gives each cache other keys in each round. */
  private static void request(List<Engine<Integer, Integer>> caches, Integer[] keys, int shift) {
    for (int i = 0; i < keys.length; i++) {
      Engine<Integer, Integer> cache = caches.get((i + shift) % caches.size());
      if (cache.get(keys[i]) == null) {
        cache.put(keys[i], keys[i]);
      }
    }
    caches.forEach(cache -> cache.upkeep().maintain());
  }

  private static long time(Runnable work) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    work.run();
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
  }

  private static double median(long[] times) {
    return (double) Arrays.stream(times).sorted().toArray()[times.length / 2];
  }
}
