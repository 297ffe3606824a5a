package dev.larder.internal.read;

import dev.larder.internal.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Hits for a policy that needs no order of reads. Each raises a count in its entry and one of its
 * thread's. Once the entry is hot that writes nothing that another core reads, so reads scale.
 */
final class CountedHits<K, V> extends Hits<K, V> {
  CountedHits(Parts<K, V> parts) {
    super(parts);
  }

  @Override
  public @Nullable Entry<K, V> read(K key, int hash) {
    Entry<K, V> entry = fresh(key, hash);
    if (entry != null) {
      entry.use();
      // If another call has the lock, the next hold finds the run in the log.
      if (count(hash) && emptyLog.getAsBoolean()) {
        readers.claimStripe();
      }
    }
    return entry;
  }

  @Override
  public void recordHit(Entry<K, V> entry) {
    entry.use();
    count(entry.hash());
  }

  @Override
  public void recordLease(Entry<K, V> entry) {
    count(entry.hash());
  }

  /** Returns whether the hit ends a run. The log hears of runs, since some work is due by reads. */
  private boolean count(int hash) {
    if (sampler.wantsHit(hash)) {
      append(hash, ReadLog.SAMPLED_HIT);
    }
    boolean endsRun = (readers.countHit() & (ReadLog.RUN_LENGTH - 1)) == 0;
    if (endsRun) {
      append(0, ReadLog.RUN);
    }
    return endsRun;
  }
}
