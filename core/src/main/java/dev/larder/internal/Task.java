package dev.larder.internal;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * User code that one thread runs and others may wait for: a load, or a key's removal hooks. Who
 * waits for what is recorded across all caches, so a wait that could never end is not begun.
 */
class Task {
  private static final Map<Thread, Task> WAITING = new ConcurrentHashMap<>();

  private final CompletableFuture<@Nullable Void> done = new CompletableFuture<>();

  /** Null before the task starts, once it has ended, and while it is asynchronous. */
  volatile @Nullable Thread runner;

  /** Waits for the end and returns true, or returns false if the task waits for this thread. */
  final boolean await() throws InterruptedException {
    if (hasEnded()) {
      return true;
    }
    // Registering comes first, so of two threads that close a circle at least one sees it.
    Thread current = Thread.currentThread();
    WAITING.put(current, this);
    try {
      if (dependsOn(current)) {
        return false;
      }
      done.get();
      return true;
    } catch (InterruptedException e) {
      current.interrupt();
      throw e;
    } catch (ExecutionException e) {
      throw new AssertionError("A task only ends normally", e);
    } finally {
      WAITING.remove(current);
    }
  }

  /** Runs the action, which must not throw, now or on the thread that ends the task. */
  @SuppressWarnings("FutureReturnValueIgnored")
  final void afterEnd(Runnable action) {
    done.thenRun(action);
  }

  final boolean hasEnded() {
    return done.isDone();
  }

  final boolean isRunByThisThread() {
    return runner == Thread.currentThread();
  }

  /** Wakes the waiters. It runs their continuations, so no lock may be held. */
  final void end() {
    runner = null;
    done.complete(null);
  }

  private boolean dependsOn(Thread thread) {
    Task task = this;
    // The limit ends a walk round a circle of other threads, one of which is about to break it.
    for (int steps = 0; task != null && steps <= WAITING.size(); steps++) {
      Thread next = task.runner;
      if (next == thread) {
        return true;
      }
      task = next == null ? null : WAITING.get(next);
    }
    return false;
  }
}
