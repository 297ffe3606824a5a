package dev.larder.benchmarks.budget;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.support.Background;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Replays each {@link Mix} through real caches on a fake clock, and prints the total load time
 * under a budget beside that of other ways to divide the same memory. Caches start empty. The
 * result is the same on every run and machine.
 */
public final class LoadTimes {
  private static final int TICKS_PER_SECOND = 20;

  /** Closed, so that no thread does anything at a time of its own. */
  private final Background background = new Background(LoadTimes.class.getClassLoader());

  private final Mix mix;
  private long wallNanos;

  /** The caches' clock, which only loads move: they overlap, and do not hold the traffic up. */
  private long loadNanos;

  private LoadTimes(Mix mix) {
    this.mix = mix;
    background.close();
  }

  /** Prints the table. */
  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      System.err.println("Usage: LoadTimes <folder of traces>");
      System.exit(2);
    }
    System.out.println(
        "| Mix | Unbounded | Equal split | One LRU | Best fixed split | Budget | Against the best |");
    System.out.println("|---".repeat(7) + "|");
    for (Mix mix : Mix.all(Path.of(args[0]))) {
      long[] equal = new long[mix.caches().size()];
      Arrays.fill(equal, mix.budget() / equal.length);
      double best = new LoadTimes(mix).split(BestSplit.of(mix));
      double budget = new LoadTimes(mix).underBudget();
      System.out.printf(
          "| %s | %,.0f s | %,.0f s | %,.0f s | %,.0f s | %,.0f s | %+.1f%% |%n",
          mix.name(),
          new LoadTimes(mix).inOneCache(-1),
          new LoadTimes(mix).split(equal),
          new LoadTimes(mix).inOneCache(mix.budget()),
          best,
          budget,
          100 * (budget / best - 1));
    }
  }

  private double split(long[] sizes) {
    return replay(
        Arrays.stream(sizes).mapToObj(size -> builder().maxMemory(size).build()).toList(),
        () -> {});
  }

  private double inOneCache(long bytes) {
    Engine<Long, Integer> cache = builder().maxMemory(bytes).build();
    return replay(Collections.nCopies(mix.caches().size(), cache), () -> {});
  }

  private double underBudget() {
    MemoryBudget budget = new MemoryBudget(mix.budget(), background, () -> wallNanos);
    return replay(
        Stream.generate(() -> builder().budget(budget, 0).build())
            .limit(mix.caches().size())
            .toList(),
        budget::maintain);
  }

  private EngineBuilder<Long, Integer> builder() {
    return new EngineBuilder<Long, Integer>()
        .background(background)
        .timeSource(() -> loadNanos)
        .weigher((key, bytes) -> bytes);
  }

  /** Returns the seconds spent loading. */
  private double replay(List<Engine<Long, Integer>> caches, Runnable everyTick) {
    int ticks = Mix.SECONDS * TICKS_PER_SECOND;
    for (int tick = 0; tick < ticks; tick++) {
      for (int i = 0; i < caches.size(); i++) {
        Workload workload = mix.caches().get(i);
        for (int key : workload.part(tick, ticks)) {
          if (key != Workload.PAUSE) {
            caches
                .get(i)
                .get((long) i << 40 | Integer.toUnsignedLong(key), missed -> load(workload, key));
          }
        }
        caches.get(i).upkeep().maintain();
      }
      wallNanos += 1_000_000_000 / TICKS_PER_SECOND;
      everyTick.run();
    }
    return (double) loadNanos / 1e9;
  }

  private int load(Workload workload, int key) {
    loadNanos += 1_000L * workload.loadMicros();
    return workload.bytesOf(key);
  }
}
