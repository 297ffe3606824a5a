package dev.larder.spring.internal.cache;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** What the cached methods read. A test can hold a read after it has seen the row. */
final class Source {
  final AtomicInteger reads = new AtomicInteger();
  volatile Supplier<String> row = () -> "old";
  volatile RuntimeException failure;
  volatile Thread lastReader;

  private final Queue<Pause> pauses = new ConcurrentLinkedQueue<>();

  void set(String value) {
    row = () -> value;
  }

  Pause pauseNextRead() {
    Pause pause = new Pause();
    pauses.add(pause);
    return pause;
  }

  String read() {
    String seen = look();
    Pause pause = pauses.poll();
    if (pause != null) {
      pause.block();
    }
    return answer(seen);
  }

  CompletableFuture<String> readAsync() {
    String seen = look();
    Pause pause = pauses.poll();
    CompletableFuture<Void> resumed =
        pause == null ? CompletableFuture.completedFuture(null) : pause.reach();
    return resumed.thenApply(unused -> answer(seen));
  }

  private String look() {
    reads.incrementAndGet();
    lastReader = Thread.currentThread();
    return row.get();
  }

  private String answer(String seen) {
    if (failure != null) {
      throw failure;
    }
    return seen;
  }
}
