package dev.larder.internal.load;

import dev.larder.internal.store.Locking;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.StackReserve;
import dev.larder.internal.support.Trouble;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The loads that wait for a background thread. The fields need the lock. */
public final class Prefetches<K, V> {
  public static final int MAX_QUEUED = 10_000;

  /** How many threads beyond the usual may run loads that an asynchronous caller waits for. */
  private static final int MAX_HURRIED = 64;

  /** One prefetch. */
  static final class Job<K, V> extends HashedQueue.Node<Job<K, V>> {
    final Load<K, V> load;
    final Runnable run;
    boolean started;

    /** The thread that is ours to interrupt. A caller's is not. */
    @Nullable Thread worker;

    private Job(Load<K, V> load, Runnable run) {
      super(System.identityHashCode(load));
      this.load = load;
      this.run = run;
    }
  }

  private final Locking locking;
  private final Fills<K, V> fills;
  private final Executor threads;
  private final FailureLog log;
  private final int concurrency;

  // Most caches never prefetch, so these are one empty queue until the first job.
  private final HashedQueue<Job<K, V>> queued = new HashedQueue<>();
  private HashedQueue<Job<K, V>> hurried = queued;
  private HashedQueue<Job<K, V>> running = queued;
  private int threadsInUse;
  private boolean closed;

  public Prefetches(
      Locking locking, Fills<K, V> fills, Executor threads, FailureLog log, int concurrency) {
    this.locking = locking;
    this.fills = fills;
    this.threads = threads;
    this.log = log;
    this.concurrency = concurrency;
  }

  /** Returns the number of loads that have yet to start. Needs the lock. */
  public int waiting() {
    return queued.size() + hurried.size();
  }

  /** Drops a queued load that nobody waits for, if nothing would ever start it. Needs the lock. */
  public void dropIfIdle(Load<K, V> load) {
    if (concurrency == 0 && load.job != null && queued.contains(load.job)) {
      HashedQueue.remove(load.job);
      fills.release(load);
    }
  }

  /** Starts the next load if a thread may be had. One that cannot be started fails. */
  public void dispatch() {
    Job<K, V> job = next(null);
    while (job != null && !startThread(job)) {
      job = next(job);
    }
  }

  /** Cancels every prefetch, and refuses later ones. */
  public void close() {
    List<Job<K, V>> cancelled = new ArrayList<>();
    try {
      locking.run(
          () -> {
            closed = true;
            for (HashedQueue<Job<K, V>> jobs : List.of(queued, hurried, running)) {
              for (Job<K, V> job = jobs.oldest(); job != null; job = jobs.oldest()) {
                CancellationException cancellation = cancellation();
                cancelled.add(job);
                fail(job, cancellation);
              }
            }
          });
    } finally {
      for (int i = 0; i < cancelled.size(); i++) {
        cancelled.get(i).load.task.end();
      }
    }
  }

  /** Returns a job for {@link #enqueue}, or throws if no more can be queued. Needs the lock. */
  Job<K, V> newJob(Load<K, V> load, Runnable run) {
    if (closed) {
      throw new RejectedExecutionException(log.describe("it is closed"));
    }
    if (waiting() >= MAX_QUEUED) {
      log.note(Trouble.FULL_PREFETCH_QUEUE, null);
      throw new RejectedExecutionException(
          log.describe(MAX_QUEUED + " prefetches are queued already, which is the limit"));
    }
    if (running == queued) {
      hurried = new HashedQueue<>();
      running = new HashedQueue<>();
    }
    return new Job<>(load, run);
  }

  /** Queues a job, which {@link #dispatch} may then start. Needs the lock. */
  void enqueue(Job<K, V> job) {
    job.load.job = job;
    queued.add(job);
  }

  /** If the load is a prefetch that has yet to start, runs it on this thread. */
  public void runHereIfQueued(Load<K, V> load) {
    Job<K, V> job = load.job;
    if (job == null || load.task.hasEnded()) {
      return;
    }
    StackReserve.check();
    if (locking.call(() -> startUnlessOver(job))) {
      job.run.run();
      locking.lock();
      try {
        HashedQueue.remove(job);
      } finally {
        locking.unlock().run();
      }
    }
  }

  /** If the load is a prefetch that has yet to start, starts it ahead of the others. */
  void hurry(Load<K, V> load) {
    Job<K, V> job = load.job;
    if (job != null) {
      locking.run(
          () -> {
            if (queued.contains(job)) {
              hurried.add(job);
            }
          });
      dispatch();
    }
  }

  /** Gives back the thread of a finished job, if any, and takes one for the next job, if any. */
  private @Nullable Job<K, V> next(@Nullable Job<K, V> finished) {
    locking.lock();
    try {
      if (finished != null) {
        HashedQueue.remove(finished);
        finished.worker = null;
        threadsInUse--;
      }
      Job<K, V> job = threadsInUse - MAX_HURRIED < concurrency ? hurried.oldest() : null;
      if (job == null && threadsInUse < concurrency) {
        job = queued.oldest();
      }
      if (job != null) {
        start(job);
        threadsInUse++;
      }
      return job;
    } finally {
      locking.unlock().run();
    }
  }

  /** A job that was dropped is started too: a caller asked for it just as its last lease closed. */
  private boolean startUnlessOver(Job<K, V> job) {
    boolean waiting = !job.started && !job.load.task.hasOutcome();
    if (waiting) {
      start(job);
    }
    return waiting;
  }

  private void start(Job<K, V> job) {
    fills.start(job.load, fills.now());
    job.started = true;
    running.add(job);
  }

  private boolean startThread(Job<K, V> first) {
    Throwable failure;
    try {
      try {
        threads.execute(() -> work(first));
        return true;
      } catch (RejectedExecutionException threadsClosed) {
        failure = cancellation();
      }
    } catch (OutOfMemoryError noThread) {
      failure = noThread;
    }
    locking.lock();
    try {
      fail(first, failure);
    } finally {
      locking.unlock().run();
    }
    first.load.task.end();
    return false;
  }

  private void work(Job<K, V> first) {
    for (Job<K, V> job = first; job != null; job = next(job)) {
      // One loader's interrupt is not meant for the next.
      Thread.interrupted();
      if (takeOn(job)) {
        job.run.run();
      }
    }
  }

  /** Makes this thread the job's worker, and returns false if the job has been cancelled. */
  private boolean takeOn(Job<K, V> job) {
    locking.lock();
    try {
      job.worker = Thread.currentThread();
      return running.contains(job);
    } finally {
      locking.unlock().run();
    }
  }

  private void fail(Job<K, V> job, Throwable failure) {
    HashedQueue.remove(job);
    fills.release(job.load);
    if (job.worker != null && !job.load.task.hasOutcome()) {
      job.worker.interrupt();
    }
    job.load.task.fail(failure);
  }

  private CancellationException cancellation() {
    return new CancellationException(log.describe("it closed before a prefetch ended"));
  }
}
