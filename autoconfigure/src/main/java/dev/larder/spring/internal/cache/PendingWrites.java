package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * What one transaction will do to the caches when it commits.
 *
 * <p>It is bound to the transaction's thread. Only fills, whose futures end anywhere, and the end
 * of a timed-out transaction come from other threads, so the monitor guards just the queues.
 */
final class PendingWrites implements TransactionSynchronization {
  /** A batch job may miss millions of keys, and a cache honours only this many fills anyway. */
  static final int MAX_FILLS = 10_000;

  private static final Object RESOURCE = PendingWrites.class;
  private static final int OPEN = -1;

  /** A change, and what to do instead if nobody knows whether the transaction committed. */
  private record Change(long step, Runnable apply, Runnable drop) {}

  private record DueFill(long step, Runnable store) {}

  private final Map<Cache, Set<Object>> changedKeys = new HashMap<>();
  private final Set<Cache> cleared = new HashSet<>();
  private final PendingTags tags = new PendingTags();
  private final List<Runnable> preparations = new ArrayList<>(0);

  private final List<Change> changes = new ArrayList<>();
  private final Deque<DueFill> fills = new ArrayDeque<>();
  private final IdentityHashMap<Object, Long> savepoints = new IdentityHashMap<>();
  private long steps;
  private boolean wasSuspended;
  private volatile int status = OPEN;

  private PendingWrites() {}

  /** Returns the writes of this thread's transaction, or null if it has none so far. */
  static @Nullable PendingWrites current() {
    return TransactionSynchronizationManager.getResource(RESOURCE) instanceof PendingWrites writes
            && writes.status == OPEN
        ? writes
        : null;
  }

  /** Returns the writes of this thread's transaction, or null outside a transaction. */
  static @Nullable PendingWrites join() {
    // A scope that merely supports transactions commits each statement, so nothing may wait for it.
    if (!TransactionSynchronizationManager.isActualTransactionActive()
        || !TransactionSynchronizationManager.isSynchronizationActive()) {
      return null;
    }
    PendingWrites writes = current();
    if (writes == null) {
      writes = new PendingWrites();
      TransactionSynchronizationManager.registerSynchronization(writes);
      writes.resume();
    }
    return writes;
  }

  /** Queues a change to one key. */
  void change(Cache cache, Object key, Runnable apply, Runnable drop) {
    changedKeys.computeIfAbsent(cache, unused -> new HashSet<>()).add(key);
    queueChange(apply, drop);
  }

  /** Queues the clearing of a cache. */
  void clear(Cache cache, Runnable apply) {
    cleared.add(cache);
    queueChange(apply, apply);
  }

  /** Queues an eviction by tag from the named caches, or from all for null. */
  void evictTags(Tags evicted, @Nullable Set<String> caches, Runnable apply) {
    tags.add(evicted, caches);
    queueChange(
        () -> {
          apply.run();
          tags.countApplied(caches);
        },
        apply);
  }

  PendingTags tags() {
    return tags;
  }

  /** Has this run at the commit, before the first change. */
  void prepare(Runnable preparation) {
    preparations.add(preparation);
  }

  /** Queues a fill. If the transaction has ended meanwhile, the fill shares its outcome. */
  void fill(Runnable store) {
    synchronized (this) {
      if (status == OPEN) {
        if (fills.size() == MAX_FILLS) {
          fills.removeFirst();
        }
        fills.addLast(new DueFill(steps++, store));
        return;
      }
    }
    if (status == STATUS_COMMITTED) {
      store.run();
    }
  }

  /** Tells whether what the cache holds for this key is older than this transaction's view. */
  boolean outdates(Cache cache, Object key) {
    Set<Object> keys = changedKeys.get(cache);
    return cleared.contains(cache) || (keys != null && keys.contains(key));
  }

  /** Tells whether the transaction can only have seen committed data. */
  boolean isReadOnly() {
    // To many databases the flag is a mere hint, so a change to a cache counts against it.
    return TransactionSynchronizationManager.isCurrentTransactionReadOnly()
        && changedKeys.isEmpty()
        && cleared.isEmpty()
        && tags.count() == 0;
  }

  /** Comes first, so that the application's own after-commit callbacks find the caches current. */
  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public void suspend() {
    wasSuspended = true;
    unbind();
  }

  private void unbind() {
    if (TransactionSynchronizationManager.getResource(RESOURCE) == this) {
      TransactionSynchronizationManager.unbindResource(RESOURCE);
    }
  }

  @Override
  public void resume() {
    if (status == OPEN) {
      // A transaction that another thread ended could not unbind its writes from this one.
      TransactionSynchronizationManager.unbindResourceIfPossible(RESOURCE);
      TransactionSynchronizationManager.bindResource(RESOURCE, this);
    }
  }

  @Override
  public synchronized void savepoint(Object savepoint) {
    savepoints.put(savepoint, steps);
  }

  @Override
  public synchronized void savepointRollback(Object savepoint) {
    // An unknown savepoint was set before the transaction first touched a cache.
    long first = savepoints.getOrDefault(savepoint, 0L);
    while (!changes.isEmpty() && changes.get(changes.size() - 1).step() >= first) {
      changes.remove(changes.size() - 1);
    }
    while (!fills.isEmpty() && fills.getLast().step() >= first) {
      fills.removeLast();
    }
  }

  @Override
  public void afterCommit() {
    afterCompletion(STATUS_COMMITTED);
  }

  @Override
  public void afterCompletion(int outcome) {
    synchronized (this) {
      if (status != OPEN) {
        return;
      }
      status = outcome;
    }
    unbind();
    if (outcome == STATUS_COMMITTED) {
      preparations.forEach(Runnable::run);
      // Changes go first, and so void the fills of the keys that they touch.
      changes.forEach(change -> change.apply().run());
      fills.forEach(fill -> fill.store().run());
    } else if (outcome == STATUS_UNKNOWN) {
      changes.forEach(change -> change.drop().run());
    }
  }

  /**
   * What ran while this transaction was suspended, as under {@code REQUIRES_NEW}, has committed by
   * itself. The change may stem from that, and then the old value is wrong already, whatever
   * becomes of this transaction. Dropping it at once costs a miss at worst.
   */
  private void queueChange(Runnable apply, Runnable drop) {
    queue(apply, drop);
    if (wasSuspended) {
      drop.run();
    }
  }

  private synchronized void queue(Runnable apply, Runnable drop) {
    if (status == OPEN) {
      changes.add(new Change(steps++, apply, drop));
    }
  }
}
