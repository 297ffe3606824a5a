package dev.larder.internal.entry;

import dev.larder.Weigher;
import dev.larder.internal.memory.MemoryEstimator;
import org.jspecify.annotations.Nullable;

/** Gives an entry its weight, in the unit of the bound. This may run the user's weigher. */
public final class Weighing<K, V> {
  /** An entry, its links, its weight and its share of the table. */
  private static final long ENTRY_BYTES = 68;

  /** A tag's link, and its group and text as if no other entry had them, less the characters. */
  private static final long TAG_BYTES = 136;

  private final WeightUnit unit;
  private final @Nullable Weigher<? super K, ? super V> weigher;

  public Weighing(WeightUnit unit, @Nullable Weigher<? super K, ? super V> weigher) {
    this.unit = unit;
    this.weigher = weigher;
    if (unit == WeightUnit.BYTES && weigher == null) {
      MemoryEstimator.prepare();
    }
  }

  long weigh(K key, @Nullable V value, Tags tags) {
    long weight = weigh(key, value);
    for (int i = 0; unit == WeightUnit.BYTES && i < tags.count(); i++) {
      weight += Math.min(TAG_BYTES + bytesOf(tags.get(i)), Long.MAX_VALUE - weight);
    }
    return weight;
  }

  private static long bytesOf(String text) {
    boolean compact = text.chars().allMatch(character -> character <= 0xFF);
    return compact ? text.length() : 2L * text.length();
  }

  private long weigh(K key, @Nullable V value) {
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
