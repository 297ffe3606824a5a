package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.store.DueKey.Disposal;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.HookThreads;
import dev.larder.internal.support.Schedule;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Task;
import dev.larder.internal.support.Trouble;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Disposals} of a cache that has a removal hook or closes its values.
 *
 * <p>The values of one key go one at a time and in order, so that a hook which writes them back to
 * a store ends with the newest. A thread that finds another at work on the key leaves its value to
 * that one.
 *
 * <p>Waiting values lie outside the cache's bound, so they have a limit of their own: a quarter of
 * the bound, or 10,000 values. Over it, a writer disposes of as much as it adds, and waits for its
 * own key's hook. So writers slow to the pace of the hook, and the memory held stops growing. That
 * wait ends after a second, because the hook may itself be waiting for a lock that the writer
 * holds.
 */
public final class DisposalQueue<K, V> implements Disposals<K, V> {
  private static final int SHARE_OF_BOUND = 4;
  private static final int MAX_VALUES = 10_000;

  /** So few may always wait, or a tiny cache would be over the limit with every removal. */
  private static final int FEW_VALUES = 16;

  /** Many entries can expire at once, and a quick hook gets through them within this many ticks. */
  private static final int TICKS_OF_GRACE = 4;

  private static final int USUAL_LANES = 4;

  /** Hooks that a load waits for get more, since the usual lanes may be waiting for that load. */
  private static final int LANES_FOR_LOADS = 64;

  private static final long LONGEST_WAIT = Duration.ofSeconds(1).toNanos();

  private final CacheLock lock;
  private final Disposer<K, V> disposer;
  private final HookThreads threads;
  private final Schedule schedule;
  private final FailureLog log;
  private final Lanes lanes;
  private final Runnable wakeLanes;

  // A due key is in one of these: in some caller's batch, left to the background, or being run.
  private final HashedQueue<DueKey<K, V>> assigned = new HashedQueue<>();
  private final HashedQueue<DueKey<K, V>> backlog = new HashedQueue<>();
  private final HashedQueue<DueKey<K, V>> running = new HashedQueue<>();

  private long count;
  private long weight;
  private long maxWeight;
  private int ticksBehind;

  // Of the present hold.
  private @Nullable Batch batch;
  private @Nullable Disposal<K, V> firstStaged;
  private @Nullable Disposal<K, V> lastStaged;

  public DisposalQueue(
      CacheLock lock,
      Disposer<K, V> disposer,
      HookThreads threads,
      Schedule schedule,
      FailureLog log) {
    this.lock = lock;
    this.disposer = disposer;
    this.threads = threads;
    this.schedule = schedule;
    this.log = log;
    lanes = new Lanes(threads, this::lanesWanted, this::runOldest);
    wakeLanes = lanes::wake;
  }

  @Override
  public void stage(K key, int hash, V value, long weight, RemovalCause cause, boolean handedOut) {
    if (!disposer.wants(value, handedOut)) {
      return;
    }
    DueKey<K, V> due = find(key, hash);
    if (due == null) {
      due = new DueKey<>(key, hash);
    }
    Disposal<K, V> disposal = new Disposal<>(due, value, weight, cause, handedOut);
    assign(due);
    if (lastStaged == null) {
      firstStaged = disposal;
    } else {
      lastStaged.next = disposal;
    }
    lastStaged = disposal;
  }

  @Override
  public void commit() {
    lock.assertHeld();
    for (Disposal<K, V> each = firstStaged; each != null; each = firstStaged) {
      firstStaged = each.next;
      each.due.append(each);
      count++;
      weight += each.weight;
    }
    lastStaged = null;
  }

  @Override
  public void chargeFor(K key, int hash, long weight) {
    if (!mustSlowDown()) {
      return;
    }
    schedule.start();
    DueKey<K, V> busy = running.find(key, hash);
    if (busy != null) {
      batch().awaited = busy.task;
    }
    long owed = Math.max(1, weight);
    for (DueKey<K, V> due = backlog.oldest(); due != null && owed > 0; due = backlog.oldest()) {
      assign(due);
      owed -= Math.max(1, due.weight);
    }
  }

  @Override
  public void setBound(long maxWeight) {
    this.maxWeight = maxWeight / SHARE_OF_BOUND;
  }

  @Override
  public Runnable takeBatch() {
    Batch taken = endHold();
    return taken == null ? EMPTY_BATCH : taken;
  }

  @Override
  public Runnable takeBatchForBackground() {
    Batch taken = endHold();
    if (taken == null) {
      return EMPTY_BATCH;
    }
    for (int i = 0; i < taken.keys.size(); i++) {
      if (assigned.contains(taken.keys.get(i))) {
        backlog.add(taken.keys.get(i));
      }
    }
    schedule.start();
    return wakeLanes;
  }

  @Override
  public boolean isInHookOf(K key, int hash) {
    DueKey<K, V> due = disposer.hasHook() ? running.find(key, hash) : null;
    return due != null && due.task.isRunByThisThread();
  }

  @Override
  public boolean isInAHook() {
    DueKey<K, V> due = running.oldest();
    while (due != null && !due.task.isRunByThisThread()) {
      due = due.newer();
    }
    return due != null;
  }

  @Override
  public void review() {
    ticksBehind = count > FEW_VALUES ? Math.min(ticksBehind, TICKS_OF_GRACE) + 1 : 0;
    if (ticksBehind > TICKS_OF_GRACE && isOverLimit()) {
      log.note(Trouble.SLOW_HOOKS, null);
    }
    lanes.wake();
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public long weight() {
    return weight;
  }

  @Override
  public void verify() {
    long values = 0;
    long sum = 0;
    for (HashedQueue<DueKey<K, V>> queue : List.of(assigned, backlog, running)) {
      for (DueKey<K, V> due = queue.oldest(); due != null; due = due.newer()) {
        Invariants.check(!due.task.hasEnded(), "a key's hooks have ended and are still due");
        Invariants.check(!due.task.isOrphaned(), "the thread that ran a key's hooks has died");
        for (Disposal<K, V> each = due.first; each != null; each = each.next) {
          values++;
          sum += each.weight;
        }
      }
    }
    Invariants.check(values == count && sum == weight, "the due disposals are miscounted");
    Invariants.check(backlog.isEmpty() || schedule.isStarted(), "nothing works off the backlog");
  }

  @Override
  public @Nullable Task<Void> runHooksOf(K key, int hash) {
    DueKey<K, V> due = dueHooksOf(key, hash, false);
    if (due == null) {
      return null;
    }
    StackReserve.check();
    return run(due) ? null : due.task;
  }

  @Override
  public CompletableFuture<?> whenHooksDone(K key, int hash) {

    DueKey<K, V> due = dueHooksOf(key, hash, true);
    if (due == null) {
      return DONE;
    }
    if (threads.isClosed()) {
      run(due);
    } else {
      schedule.start();
      lanes.wake();
    }
    return due.task.newFuture();
  }

  @Override
  public void runBacklog() {
    StackReserve.check();
    while (runOldest()) {
      // Until none is left.
    }
  }

  /** This looks at the backlog without the lock. If it errs, the next tick makes up for it. */
  private int lanesWanted() {
    DueKey<K, V> next = backlog.oldest();
    if (next == null) {
      return 0;
    }
    return next.awaitedByLoad ? LANES_FOR_LOADS : USUAL_LANES;
  }

  private boolean isOverLimit() {
    return count > MAX_VALUES || (count > FEW_VALUES && weight > maxWeight);
  }

  /** A hook that writes is spared, or it would run the whole backlog in nested calls. */
  private boolean mustSlowDown() {
    return isOverLimit() && !isInAHook();
  }

  /** Adds the key to this hold's batch, or throws and changes nothing. */
  private void assign(DueKey<K, V> due) {
    batch().keys.add(due);
    if (!running.contains(due)) {
      assigned.add(due);
    }
  }

  private Batch batch() {
    lock.assertHeld();
    if (batch == null) {
      // A hook that writes can evict, and so call itself without end.
      StackReserve.check();
      batch = new Batch();
    }
    return batch;
  }

  private @Nullable Batch endHold() {
    Batch taken = batch;
    if (taken != null) {
      batch = null;
      firstStaged = null;
      lastStaged = null;
    }
    return taken;
  }

  /**
   * Returns the key's due hooks, unless this thread is inside them.
   *
   * @param hurry whether to put them first in line for a background thread
   */
  private @Nullable DueKey<K, V> dueHooksOf(K key, int hash, boolean hurry) {
    if (!disposer.hasHook()) {
      return null;
    }
    lock.lockForHousekeeping();
    try {
      DueKey<K, V> due = find(key, hash);
      if (due != null && hurry && !running.contains(due)) {
        // Also from a caller's batch: that caller may be this thread, which is about to wait.
        due.awaitedByLoad = true;
        backlog.addAsOldest(due);
      }
      return due == null || due.task.isRunByThisThread() ? null : due;
    } finally {
      lock.unlock();
    }
  }

  private boolean runOldest() {
    DueKey<K, V> due;
    Disposal<K, V> first;
    lock.lockForHousekeeping();
    try {
      due = backlog.oldest();
      if (due == null) {
        return false;
      }
      first = start(due);
    } finally {
      lock.unlock();
    }
    lanes.wake();
    finish(due, first);
    return true;
  }

  /** Disposes of the key's values and returns true, unless another thread has begun to. */
  private boolean run(DueKey<K, V> due) {
    Disposal<K, V> first;
    lock.lockForHousekeeping();
    try {
      if (!due.isQueued() || running.contains(due)) {
        return false;
      }
      first = start(due);
    } finally {
      lock.unlock();
    }
    finish(due, first);
    return true;
  }

  private @Nullable Disposal<K, V> start(DueKey<K, V> due) {
    due.task.enter();
    running.add(due);
    return firstOrDone(due);
  }

  private void finish(DueKey<K, V> due, @Nullable Disposal<K, V> first) {
    Disposal<K, V> each = first;
    while (each != null) {
      disposer.dispose(due.key, each.value, each.cause, each.handedOut);
      lock.lockForHousekeeping();
      try {
        due.remove(each);
        count--;
        weight -= each.weight;
        each = firstOrDone(due);
      } finally {
        lock.unlock();
      }
    }
    due.task.end();
  }

  private @Nullable Disposal<K, V> firstOrDone(DueKey<K, V> due) {
    if (due.first == null) {
      HashedQueue.remove(due);
    }
    return due.first;
  }

  private @Nullable DueKey<K, V> find(K key, int hash) {
    lock.assertHeld();
    DueKey<K, V> due = running.find(key, hash);
    due = due != null ? due : assigned.find(key, hash);
    return due != null ? due : backlog.find(key, hash);
  }

  /** The keys that one hold of the lock has made due. */
  private final class Batch implements Runnable {
    final List<DueKey<K, V>> keys = new ArrayList<>(2);

    /** The hooks of the written key, if the writer is to be slowed and another thread runs them. */
    @Nullable Task<Void> awaited;

    @Override
    public void run() {
      for (int i = 0; i < keys.size(); i++) {
        DisposalQueue.this.run(keys.get(i));
      }
      try {
        if (awaited != null) {
          awaited.await(LONGEST_WAIT);
        }
      } catch (InterruptedException | OutOfMemoryError e) {
        // The write is done, and the wait was only to slow its caller. An interrupt stays set.
      }
    }
  }
}
