package dev.larder.concurrent;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;

/** Runs seeded random work on several threads at once. */
final class Workers {
  static final int THREADS = 4;

  /** One thread's share. */
  interface Work {
    void run(SplittableRandom random) throws Exception;
  }

  private Workers() {}

  /** Returns when all have finished, and throws if one fails or they hang. */
  static void run(long seed, Work work) throws Exception {
    CyclicBarrier start = new CyclicBarrier(THREADS);
    SplittableRandom seeds = new SplittableRandom(seed);
    List<CompletableFuture<Void>> ends = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      SplittableRandom random = seeds.split();
      CompletableFuture<Void> end = new CompletableFuture<>();
      ends.add(end);
      Thread thread =
          new Thread(
              () -> {
                try {
                  start.await();
                  work.run(random);
                  end.complete(null);
                } catch (Throwable failure) {
                  ends.forEach(any -> any.completeExceptionally(failure));
                }
              });
      thread.setDaemon(true);
      thread.start();
    }
    for (CompletableFuture<Void> end : ends) {
      end.get(2, TimeUnit.MINUTES);
    }
  }
}
