package dev.larder.internal.read;

import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The path of a hit, which as a rule takes no lock, no atomic instruction and no clock. */
public final class Hits<K, V> {
  private final EntryTable<K, V> table;
  private final ClockShortcut shortcut;
  private final ExpiryRules rules;
  private final Readers readers;
  private final ReadLog log;
  private final BooleanSupplier emptyLog;
  private final boolean logsMisses;

  /**
   * Makes the path.
   *
   * @param emptyLog replays the log and returns true, unless another call holds the lock
   * @param logsMisses whether anything wants to hear of misses from the log
   */
  public Hits(
      EntryTable<K, V> table,
      ClockShortcut shortcut,
      ExpiryRules rules,
      Readers readers,
      ReadLog log,
      BooleanSupplier emptyLog,
      boolean logsMisses) {
    this.table = table;
    this.shortcut = shortcut;
    this.rules = rules;
    this.readers = readers;
    this.log = log;
    this.emptyLog = emptyLog;
    this.logsMisses = logsMisses;
  }

  /** Returns the key's fresh entry and records the hit, or returns null and records nothing. */
  public @Nullable Entry<K, V> read(K key, int hash) {
    Reader leader = readers.leader();
    return leader.isThisThread() ? lead(leader, key, hash) : follow(key, hash);
  }

  /** Records a hit that was found under the lock, such as a stale value or a lease. */
  public void recordHit(Entry<K, V> entry) {
    append(entry.hash(), entry.slot());
    readers.countHit();
  }

  public void recordMiss(int hash) {
    if (logsMisses) {
      append(hash, ReadLog.MISS);
    }
    readers.countMiss();
  }

  private @Nullable Entry<K, V> lead(Reader leader, K key, int hash) {
    leader.enter();
    try {
      Entry<K, V> entry = fresh(key, hash);
      if (entry != null) {
        append(hash, entry.slot());
        leader.countHit();
      }
      return entry;
    } finally {
      leader.leave();
    }
  }

  private @Nullable Entry<K, V> follow(K key, int hash) {
    Entry<K, V> entry = fresh(key, hash);
    if (entry != null) {
      if (!readers.mustGiveWay()) {
        append(hash, entry.slot());
      }
      readers.countHit();
    }
    return entry;
  }

  private @Nullable Entry<K, V> fresh(K key, int hash) {
    Entry<K, V> entry = table.get(key, hash);
    return entry != null && (shortcut.isSurelyFresh(entry) || rules.use(entry, rules.now()))
        ? entry
        : null;
  }

  private void append(int hash, int slot) {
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
