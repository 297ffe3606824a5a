package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Provider;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.springframework.cache.Cache;

/**
 * Prints the heap that a full cache takes per entry, beyond keys and values, when it has just
 * filled and after it has evicted twice its size. The arguments are the provider and the sizes.
 */
public final class HeapPerEntry {
  /** Nothing is let go, lest its collection be taken off a later measurement. */
  private static final List<Object> KEPT = new ArrayList<>();

  private HeapPerEntry() {}

  /** Prints one row. */
  public static void main(String[] args) {
    Provider provider = Provider.valueOf(args[0]);
    // Loads the provider's classes, which are not part of any entry.
    provider.open(1).put(args, args);
    System.out.print("| " + provider + " |");
    for (String size : Arrays.copyOfRange(args, 1, args.length)) {
      measure(provider, Integer.parseInt(size));
    }
    System.out.println();
  }

  private static void measure(Provider provider, int size) {
    Object[] keys = new Object[3 * size];
    Arrays.setAll(keys, Keys.LONG::of);
    long before = usedHeap();
    Cache cache = provider.open(size);
    KEPT.add(keys);
    KEPT.add(cache);
    Arrays.stream(keys, 0, size).forEach(key -> cache.put(key, key));
    double filled = (usedHeap() - before) / (double) size;
    if (provider != Provider.MAP) {
      Arrays.stream(keys, size, keys.length).forEach(key -> cache.put(key, key));
    }
    System.out.printf(Locale.ROOT, " %.1f, %.1f |", filled, (usedHeap() - before) / (double) size);
  }

  private static long usedHeap() {
    for (int i = 0; i < 3; i++) {
      System.gc();
    }
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
