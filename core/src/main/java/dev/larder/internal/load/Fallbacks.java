package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Retries;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.FailureLog;
import org.jspecify.annotations.Nullable;

/**
 * Decides what stands in for a load that has failed or is overdue. All but logging needs the lock.
 */
public final class Fallbacks<K, V> {
  private final Store<K, V> store;
  private final EntryTable<K, V> table;
  private final Retries retries;
  private final ExpiryRules rules;
  private final Counters counters;
  private final FailureRules failures;
  private final FailureLog log;

  public Fallbacks(
      Store<K, V> store,
      EntryTable<K, V> table,
      Retries retries,
      ExpiryRules rules,
      Counters counters,
      FailureRules failures,
      FailureLog log) {
    this.store = store;
    this.table = table;
    this.retries = retries;
    this.rules = rules;
    this.counters = counters;
    this.failures = failures;
    this.log = log;
  }

  /**
   * Returns the entry that stands in for the failure, and puts the next try off. A failure that is
   * the source's answer ends the entry instead.
   */
  @Nullable Entry<K, V> afterFailure(ClaimedFill<K, V> fill, Throwable failure) {
    long now = rules.now();
    Throwable cause = failures.unwrapping().apply(failure);
    store.journal().narrator().fetchedNothing(fill.key, now - fill.began, cause);
    if (failures.isAnswer(failure)) {
      store.fillWithNothing(fill.usableClaim(), fill.key, fill.hash, fill.began);
      return null;
    }
    // Nothing stands in for an Error.
    if (!(failure instanceof Exception)) {
      return null;
    }
    Entry<K, V> newer = rules.coversFailures() && !fill.isRefresh() ? fresh(fill, now) : null;
    if (newer != null) {
      return newer;
    }
    Entry<K, V> stale = standIn(fill, now);
    if (stale != null) {
      retries.backOff(stale, now);
    }
    return stale;
  }

  /** Logs a failure of the source that no caller hears of. */
  void logHidden(ClaimedFill<K, V> fill, Throwable failure) {
    if (!failures.isAnswer(failure)) {
      log.log(
          fill.isRefresh() ? "a refresh failed" : "a load failed, so the expired value stands in",
          failures.unwrapping().apply(failure));
    }
  }

  /** Returns the entry for a caller who has stopped waiting. The next caller may try at once. */
  @Nullable Entry<K, V> afterTimeout(ClaimedFill<K, V> fill) {
    long now = rules.now();
    Entry<K, V> newer = fresh(fill, now);
    if (newer != null) {
      return newer;
    }
    noteOverdue(fill);
    return standIn(fill, now);
  }

  /** Notes that the key's source is in trouble, so that nobody waits for the next try. */
  void noteOverdue(ClaimedFill<K, V> fill) {
    Entry<K, V> entry = table.get(fill.key, fill.hash);
    if (entry != null && rules.mayStandInForFailure(entry, rules.now())) {
      retries.noteFailure(entry);
    }
  }

  /** Returns a value that another caller has stored in the meantime. */
  private @Nullable Entry<K, V> fresh(ClaimedFill<K, V> fill, long now) {
    Entry<K, V> entry = table.get(fill.key, fill.hash);
    return entry != null && rules.use(entry, now) ? entry : null;
  }

  private @Nullable Entry<K, V> standIn(ClaimedFill<K, V> fill, long now) {
    Entry<K, V> entry = table.get(fill.key, fill.hash);
    if (entry == null || !rules.mayStandInForFailure(entry, now)) {
      return null;
    }
    rules.touch(entry, now);
    counters.countStaleOnError();
    return entry;
  }
}
