package dev.larder.internal.entry;

import dev.larder.Weigher;
import dev.larder.internal.memory.MemoryEstimator;
import org.jspecify.annotations.Nullable;

/** Gives an entry its weight, in the unit of the bound. This may run the user's weigher. */
public final class Weighing<K, V> {
  /** An entry, its links, its weight and its share of the table. */
  private static final long ENTRY_BYTES = 68;

  private final WeightUnit unit;
  private final @Nullable Weigher<? super K, ? super V> weigher;

  public Weighing(WeightUnit unit, @Nullable Weigher<? super K, ? super V> weigher) {
    this.unit = unit;
    this.weigher = weigher;
    if (unit == WeightUnit.BYTES && weigher == null) {
      MemoryEstimator.prepare();
    }
  }

  long weigh(K key, @Nullable V value) {
    if (weigher != null && value != null) {
      long weight = weigher.weigh(key, value);
      if (weight < 0) {
        throw new IllegalArgumentException("The weight " + weight + " is negative");
      }
      return weight;
    }
    // A cached null weighs something even where no weigher sees it, or misses would fill the heap.
    return unit == WeightUnit.BYTES ? ENTRY_BYTES + MemoryEstimator.estimate(key, value) : 1;
  }
}
