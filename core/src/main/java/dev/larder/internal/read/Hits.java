package dev.larder.internal.read;

import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The path of a hit, which as a rule takes no lock, no atomic instruction and no clock. How it is
 * recorded depends on what the policy needs to know: see {@link LoggedHits} and {@link
 * CountedHits}.
 */
public abstract sealed class Hits<K, V> permits LoggedHits, CountedHits {
  final Readers readers;
  final ReadLog log;
  final Sampler sampler;

  /** Replays the log and returns true, unless another call holds the lock. */
  final BooleanSupplier emptyLog;

  private final EntryTable<K, V> table;
  private final ClockShortcut shortcut;
  private final ExpiryRules rules;

  /** What either kind is made of. */
  public record Parts<K, V>(
      EntryTable<K, V> table,
      ClockShortcut shortcut,
      ExpiryRules rules,
      Readers readers,
      ReadLog log,
      Sampler sampler,
      BooleanSupplier emptyLog) {}

  Hits(Parts<K, V> parts) {
    table = parts.table;
    shortcut = parts.shortcut;
    rules = parts.rules;
    readers = parts.readers;
    log = parts.log;
    sampler = parts.sampler;
    emptyLog = parts.emptyLog;
  }

  /** Returns the path that suits the log. */
  public static <K, V> Hits<K, V> of(Parts<K, V> parts) {
    return parts.log.hasEveryHit() ? new LoggedHits<>(parts) : new CountedHits<>(parts);
  }

  /** Returns the key's fresh entry and records the hit, or returns null and records nothing. */
  public abstract @Nullable Entry<K, V> read(K key, int hash);

  /** Records a hit that was found under the lock, such as a stale value. */
  public abstract void recordHit(Entry<K, V> entry);

  /** As {@link #recordHit}, for a lease. The policy counts that use at its release. */
  public void recordLease(Entry<K, V> entry) {
    recordHit(entry);
  }

  public final void recordMiss(int hash) {
    if (sampler.wantsMiss(hash)) {
      append(hash, ReadLog.MISS);
    }
    readers.countMiss();
  }

  final @Nullable Entry<K, V> fresh(K key, int hash) {
    Entry<K, V> entry = table.get(key, hash);
    return entry != null && (shortcut.isSurelyFresh(entry) || rules.use(entry, rules.now()))
        ? entry
        : null;
  }

  final void append(int hash, int slot) {
    if (!log.offer(hash, slot)) {
      makeRoomAndAppend(hash, slot);
    }
  }

  private void makeRoomAndAppend(int hash, int slot) {
    log.endWatch();
    if (!log.offerIfRoom(hash, slot) && emptyLog.getAsBoolean()) {
      log.growIfBusy();
      log.offerIfRoom(hash, slot);
      if (log.hasGrown()) {
        readers.lead();
      }
    }
  }
}
