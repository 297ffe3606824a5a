package dev.larder.internal.support;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * User code that one thread runs and others may wait for, such as a load or a key's removal hooks.
 * Who waits for what is recorded across all caches, so that a wait which could never end is not
 * begun.
 *
 * <p>The outcome is set first, as a rule under a cache's lock. {@link #end} follows once that lock
 * is released, because it runs the waiters' continuations.
 */
public final class Task<T> {
  private static final Map<Thread, Task<?>> AWAITED_BY = new ConcurrentHashMap<>();
  private static final int FIRST_PRUNING = 16;
  private static final long PAUSE_FOR_MEMORY = Duration.ofMillis(10).toNanos();

  private static final VarHandle RUNNER =
      Handles.field(MethodHandles.lookup(), "runner", Thread.class);

  /** How a wait ended. */
  public enum Wait {
    TASK_ENDED,
    TIMED_OUT,
    /** The task is waiting for this very thread, so the wait was not begun. */
    CIRCULAR
  }

  /** The future of a thread that is blocked. Completing it runs no user code. */
  private static final class Blocked<T> extends CompletableFuture<@Nullable T> {}

  /** Null before the task starts, once it has ended, and while it is asynchronous. */
  private volatile @Nullable Thread runner;

  private volatile boolean ended;
  private volatile @Nullable List<CompletableFuture<@Nullable T>> waiters;

  @GuardedBy("this")
  private int nextPruning = FIRST_PRUNING;

  // Published by the write to `ended`.
  private boolean succeeded;
  private @Nullable T value;
  private @Nullable Throwable failure;

  /** Tells whether the thread is waiting for a task. */
  public static boolean isWaiting(Thread thread) {
    return AWAITED_BY.containsKey(thread);
  }

  /** Notes that this thread is at work on the task. */
  public void enter() {
    // No fence is needed: only a thread that waits can be part of a circle, and waiting has one.
    RUNNER.setRelease(this, Thread.currentThread());
  }

  /** Notes that the task goes on asynchronously. Another thread may have entered it already. */
  public void leave() {
    RUNNER.compareAndSet(this, Thread.currentThread(), (Thread) null);
  }

  public boolean isRunByThisThread() {
    return runner == Thread.currentThread();
  }

  /** Tells whether the thread that was at work on the task has died without ending it. */
  public boolean isOrphaned() {
    Thread thread = runner;
    return thread != null && !thread.isAlive() && runner == thread && !ended;
  }

  /** Sets the outcome, unless there is one. */
  public void succeed(@Nullable T value) {
    if (!hasOutcome()) {
      this.value = value;
      succeeded = true;
    }
  }

  /** Sets the outcome, unless there is one. */
  public void fail(Throwable failure) {
    if (!hasOutcome()) {
      this.failure = failure;
    }
  }

  public boolean hasOutcome() {
    return succeeded || failure != null;
  }

  public boolean hasFailed() {
    return failure != null;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Wakes the waiters. No lock may be held. Ending twice is harmless. */
  public void end() {
    RUNNER.setRelease(this, (Thread) null);
    // A new waiter lists itself and then looks at the flag, so one of the two sees the other.
    ended = true;
    if (waiters == null) {
      return;
    }
    List<CompletableFuture<@Nullable T>> waiting;
    synchronized (this) {
      waiting = waiters;
      waiters = null;
    }
    if (waiting != null) {
      // Blocked threads go first, since a continuation may be slow, or wait for one of them.
      tellAll(waiting, true);
      tellAll(waiting, false);
    }
  }

  /** Waits for the end, for at most this many nanoseconds, which may be {@link Clock#NEVER}. */
  public Wait await(long timeout) throws InterruptedException {
    if (ended) {
      return Wait.TASK_ENDED;
    }
    Thread current = Thread.currentThread();
    CompletableFuture<@Nullable T> mine = register(new Blocked<>());
    try {
      // Registering comes first, so of two threads that close a circle at least one sees it.
      AWAITED_BY.put(current, this);
      if (dependsOn(current)) {
        return Wait.CIRCULAR;
      }
      if (timeout == Clock.NEVER) {
        mine.get();
      } else {
        mine.get(timeout, TimeUnit.NANOSECONDS);
      }
    } catch (TimeoutException e) {
      return Wait.TIMED_OUT;
    } catch (InterruptedException e) {
      current.interrupt();
      throw e;
    } catch (ExecutionException | CancellationException failed) {
      // It has ended, and result() tells how.
    } finally {
      AWAITED_BY.remove(current);
      mine.complete(null);
    }
    return Wait.TASK_ENDED;
  }

  /** As {@link #await} without a timeout, keeping an interrupt for later. */
  public void awaitUninterruptibly() {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          await(Clock.NEVER);
          return;
        } catch (InterruptedException e) {
          interrupted = Thread.interrupted();
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Returns the value of an ended task, or throws what it failed with. */
  public @Nullable T result() throws Exception {
    if (failure instanceof Exception exception) {
      throw exception;
    }
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw new CompletionException(failure);
    }
    return value;
  }

  /** Returns a future of the outcome for one caller, who may cancel it. */
  public CompletableFuture<@Nullable T> newFuture() {
    return register(new CompletableFuture<>());
  }

  private CompletableFuture<@Nullable T> register(CompletableFuture<@Nullable T> future) {
    if (!ended) {
      list(future);
    }
    if (ended) {
      tell(future);
    }
    return future;
  }

  private synchronized void list(CompletableFuture<@Nullable T> future) {
    List<CompletableFuture<@Nullable T>> listed = waiters;
    if (listed == null) {
      listed = new ArrayList<>();
    } else if (listed.size() >= nextPruning) {
      // A task that hangs must not collect the callers who have given up on it.
      listed.removeIf(CompletableFuture::isDone);
      nextPruning = Math.max(FIRST_PRUNING, 2 * listed.size());
    }
    listed.add(future);
    waiters = listed;
  }

  private void tellAll(List<CompletableFuture<@Nullable T>> waiting, boolean blocked) {
    for (int i = 0; i < waiting.size(); i++) {
      if (waiting.get(i) instanceof Blocked == blocked) {
        tell(waiting.get(i));
      }
    }
  }

  /** Completing a future can take a few bytes. Waiting for them beats leaving a caller hanging. */
  private void tell(CompletableFuture<@Nullable T> waiter) {
    while (true) {
      try {
        if (failure == null) {
          waiter.complete(value);
        } else {
          waiter.completeExceptionally(failure);
        }
        return;
      } catch (OutOfMemoryError e) {
        LockSupport.parkNanos(PAUSE_FOR_MEMORY);
      }
    }
  }

  private boolean dependsOn(Thread thread) {
    Task<?> task = this;
    // The limit ends a walk round a circle of other threads, one of which is about to break it.
    for (int steps = 0; task != null && steps <= AWAITED_BY.size(); steps++) {
      Thread next = task.runner;
      if (next == thread) {
        return true;
      }
      task = next == null ? null : AWAITED_BY.get(next);
    }
    return false;
  }
}
