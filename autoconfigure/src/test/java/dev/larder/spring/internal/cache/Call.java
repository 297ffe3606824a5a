package dev.larder.spring.internal.cache;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * A call under way.
 *
 * @param thread the thread that it blocks, or null if it blocks none
 */
record Call<T>(CompletableFuture<T> future, Thread thread) {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  static <T> Call<T> onNewThread(Callable<T> work) {
    CompletableFuture<T> future = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                future.complete(work.call());
              } catch (Throwable e) {
                future.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return new Call<>(future, thread);
  }

  static <T> T result(CompletableFuture<T> future) {
    try {
      return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  T result() {
    return result(future);
  }

  /** Returns once the call waits for something, and fails if it ends instead. */
  Call<T> awaitWaiting() {
    if (thread != null) {
      await()
          .atMost(PATIENCE)
          .pollInterval(Duration.ofMillis(1))
          .until(() -> future.isDone() || isParked());
    }
    if (future.isDone()) {
      throw new AssertionError("The call did not wait: " + future);
    }
    return this;
  }

  private boolean isParked() {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }
}
