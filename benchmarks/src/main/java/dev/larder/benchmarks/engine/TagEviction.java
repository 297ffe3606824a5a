package dev.larder.benchmarks.engine;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.entry.Tags;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Prints the microseconds of an evict by tag, by the cache's size and the entries that it hits. */
public final class TagEviction {
  private static final int[] REMOVED = {0, 10, 1_000, 50_000};
  private static final int ROUNDS = 31;

  private TagEviction() {}

  /** Prints the table. */
  public static void main(String[] args) {
    System.out.println("| Entries | Removing " + Arrays.toString(REMOVED) + " |");
    // The first size warms the code up.
    for (int size : new int[] {100_000, 100_000, 1_000_000}) {
      Engine<Integer, Integer> cache = new EngineBuilder<Integer, Integer>().maxEntries(-1).build();
      for (int key = 0; key < size; key++) {
        cache.access().write(key, key, null, Tags.of(List.of("author:" + key / 10)));
      }
      System.out.print("| " + size + " |");
      for (int removed : REMOVED) {
        System.out.printf(Locale.ROOT, " %.1f |", medianMicros(cache, size, removed));
      }
      System.out.println();
    }
  }

  private static double medianMicros(Engine<Integer, Integer> cache, int size, int removed) {
    Tags doomed = Tags.of(List.of("tenant:gone"));
    long[] nanos = new long[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < removed; i++) {
        int key = size / removed * i;
        cache.access().write(key, key, null, doomed.plus(Tags.of(List.of("author:" + key / 10))));
      }
      long start = System.nanoTime();
      int count = cache.access().removeTagged(doomed);
      nanos[round] = System.nanoTime() - start;
      if (count != removed) {
        throw new IllegalStateException(count + " entries were removed, not " + removed);
      }
    }
    Arrays.sort(nanos);
    return nanos[ROUNDS / 2] / 1000.0;
  }
}
