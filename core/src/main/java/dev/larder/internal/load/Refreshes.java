package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Locking;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Trouble;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reloads an entry in the background when it is read late in its life. The reader that finds it due
 * moves its time on, under the lock, so the others see an ordinary hit and there is one reload.
 */
public final class Refreshes<K, V> {
  private final Locking locking;
  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Fills<K, V> fills;
  private final Loads<K, V> loads;
  private final long timeout;
  private final Executor threads;
  private final Counters counters;
  private final FailureLog log;

  /**
   * Makes the piece.
   *
   * @param timeout the time after which a reload that has not ended no longer holds up the next
   */
  public Refreshes(
      Locking locking,
      EntryTable<K, V> table,
      ExpiryRules rules,
      Fills<K, V> fills,
      Loads<K, V> loads,
      long timeout,
      Executor threads,
      Counters counters,
      FailureLog log) {
    this.locking = locking;
    this.table = table;
    this.rules = rules;
    this.fills = fills;
    this.loads = loads;
    this.timeout = timeout;
    this.threads = threads;
    this.counters = counters;
    this.log = log;
  }

  /** Tells whether the reader of this entry should {@link #start} a reload. It takes no lock. */
  public boolean isDue(Entry<K, V> entry) {
    // An expired entry is reloaded by a caller. A refresh too would take a second thread.
    return entry instanceof Entry.Refreshing<K, V> timed
        && rules.hasCome(timed.refreshAt)
        && !rules.hasCome(entry.deadline());
  }

  /** Has the reload run on another thread, unless another reader came first. It never throws. */
  public void start(Entry<K, V> entry, Consumer<Fill<V>> reload) {
    if (!(entry instanceof Entry.Refreshing<K, V> timed)) {
      return;
    }
    Refresh<K, V> refresh = null;
    try {
      StackReserve.check();
      Refresh<K, V> own = new Refresh<>(fills, timed, timeout);
      Runnable task = () -> run(own, reload);
      refresh = own;
      if (locking.call(() -> claimIfDue(own, timed))) {
        threads.execute(task);
      }
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError notStarted) {
      // The reader has its value all the same.
      skip(refresh, notStarted);
    }
  }

  /** As {@link #start}, with one reload for all the entries that no other reader has taken. */
  public void startAll(List<Entry<K, V>> entries, BatchLoader<K, V> reload) {
    List<Fetch<K, V>> fetches = List.of();
    try {
      StackReserve.check();
      List<Fetch<K, V>> own = new ArrayList<>();
      fetches = own;
      for (int i = 0; i < entries.size(); i++) {
        if (entries.get(i) instanceof Entry.Refreshing<K, V> timed) {
          own.add(new Fetch<>(new Refresh<>(fills, timed, timeout), i, loads));
        }
      }
      Runnable task = () -> runAll(own, reload);
      if (locking.call(() -> claimAllDue(own))) {
        threads.execute(task);
      }
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError notStarted) {
      skip(null, notStarted);
      for (int i = 0; i < fetches.size(); i++) {
        fetches.get(i).fill.abandon();
      }
    }
  }

  /** Keeps those of the fetches that it could claim, and tells whether there are any. */
  private boolean claimAllDue(List<Fetch<K, V>> fetches) {
    for (Fetch<K, V> fetch : fetches) {
      fetch.open = fetch.fill instanceof Refresh<K, V> own && claimIfDue(own, own.entry);
    }
    fetches.removeIf(fetch -> !fetch.open);
    return !fetches.isEmpty();
  }

  private void runAll(List<Fetch<K, V>> fetches, BatchLoader<K, V> reload) {
    try {
      List<Fetch<K, V>> valid = new ArrayList<>();
      for (Fetch<K, V> fetch : fetches) {
        if (fetch.fill.isValid()) {
          valid.add(fetch);
        } else {
          fetch.open = false;
          fetch.fill.abandon();
        }
      }
      if (!valid.isEmpty()) {
        reload.load(valid);
      }
    } catch (Throwable failure) {
      for (int i = 0; i < fetches.size(); i++) {
        fetches.get(i).fail(failure);
      }
    }
  }

  private boolean claimIfDue(Refresh<K, V> refresh, Entry.Refreshing<K, V> entry) {
    long now = rules.now();
    if (now < entry.refreshAt || table.get(refresh.key, refresh.hash) != entry) {
      return false;
    }
    fills.claim(refresh);
    fills.start(refresh, now);
    refresh.opened(now);
    return true;
  }

  private void run(Refresh<K, V> refresh, Consumer<Fill<V>> reload) {
    try {
      if (refresh.isValid()) {
        reload.accept(refresh);
      } else {
        refresh.abandon();
      }
    } catch (Throwable failure) {
      refresh.fail(failure);
    }
  }

  private void skip(@Nullable Refresh<K, V> refresh, Throwable cause) {
    counters.countSkippedRefresh();
    log.note(Trouble.SKIPPED_REFRESHES, cause instanceof RejectedExecutionException ? null : cause);
    if (refresh != null) {
      refresh.abandon();
    }
  }
}
