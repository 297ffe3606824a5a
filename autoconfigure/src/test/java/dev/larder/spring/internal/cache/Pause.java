package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletableFuture;

/** A point at which a test holds one piece of work until it has staged a race. */
final class Pause {
  private final CompletableFuture<Void> reached = new CompletableFuture<>();
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();

  /** Called by the work: returns a future that ends when the work may go on. */
  CompletableFuture<Void> reach() {
    reached.complete(null);
    return resumed;
  }

  /** Called by the work: waits until it may go on. */
  void block() {
    Call.result(reach());
  }

  void awaitReached() {
    Call.result(reached);
  }

  void resume() {
    resumed.complete(null);
  }
}
