package dev.larder.benchmarks.budget;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds, with hindsight, the fixed split that gives LRU caches the least load time. It tries every
 * split in steps of a thousandth of the budget, by dynamic programming over exact hit counts.
 */
final class BestSplit {
  private static final int UNITS = 1_000;

  private BestSplit() {}

  static long[] of(Mix mix) {
    int caches = mix.caches().size();
    long unit = mix.budget() / UNITS;
    long[] saved = new long[UNITS + 1];
    int[][] choices = new int[caches][UNITS + 1];
    for (int cache = 0; cache < caches; cache++) {
      long[] own = savingsByUnits(mix.caches().get(cache), unit);
      long[] before = saved.clone();
      for (int units = 0; units <= UNITS; units++) {
        for (int given = 0; given <= units; given++) {
          if (before[units - given] + own[given] > saved[units]) {
            saved[units] = before[units - given] + own[given];
            choices[cache][units] = given;
          }
        }
      }
    }
    long[] sizes = new long[caches];
    for (int cache = caches - 1, left = UNITS; cache >= 0; cache--) {
      sizes[cache] = choices[cache][left] * unit;
      left -= choices[cache][left];
    }
    return sizes;
  }

  /** A request hits if the keys used since its last, and its own, fit. A Fenwick tree sums them. */
  private static long[] savingsByUnits(Workload workload, long unit) {
    long[] savings = new long[UNITS + 1];
    long[] tree = new long[workload.keys().length + 1];
    Map<Integer, Integer> lastUse = new HashMap<>();
    for (int time = 1; time < tree.length; time++) {
      int key = workload.keys()[time - 1];
      if (key != Workload.PAUSE) {
        Integer last = lastUse.put(key, time);
        if (last != null) {
          long units = (sumTo(tree, time) - sumTo(tree, last - 1) + unit - 1) / unit;
          if (units <= UNITS) {
            savings[(int) units] += workload.loadMicros();
          }
          add(tree, last, -workload.bytesOf(key));
        }
        add(tree, time, workload.bytesOf(key));
      }
    }
    Arrays.parallelPrefix(savings, Long::sum);
    return savings;
  }

  private static void add(long[] tree, int time, long bytes) {
    for (int i = time; i < tree.length; i += i & -i) {
      tree[i] += bytes;
    }
  }

  private static long sumTo(long[] tree, int time) {
    long sum = 0;
    for (int i = time; i > 0; i -= i & -i) {
      sum += tree[i];
    }
    return sum;
  }
}
