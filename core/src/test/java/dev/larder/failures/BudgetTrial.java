package dev.larder.failures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.support.Background;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** A write that takes most of a budget from another cache, and runs out of memory on the way. */
public final class BudgetTrial {
  private static final int BYTES = 10_000;

  private BudgetTrial() {}

  /** Returns whether the write came as far as the fault. */
  public static boolean run(long seed, int steps, boolean heapStaysFull) {
    AtomicLong nanos = new AtomicLong();
    try (Background background = new Background(BudgetTrial.class.getClassLoader())) {
      MemoryBudget budget = new MemoryBudget(BYTES, background, nanos::get);
      EngineBuilder<Integer, Integer> builder =
          new EngineBuilder<Integer, Integer>()
              .background(background)
              .timeSource(() -> 0)
              .ttl(Duration.ofDays(1))
              .weigher((key, value) -> value)
              .tagger(key -> key == 69 ? Tags.of(List.of("tag")) : Tags.NONE)
              .budget(budget, 0);
      List<Engine<Integer, Integer>> caches = List.of(builder.build(), builder.build());
      caches.forEach(cache -> cache.inspector().keepJournal(key -> true));
      IntStream.range(0, 70).forEach(key -> caches.get(0).put(key, 130));
      boolean struck;
      Faults.arm(steps, heapStaysFull);
      try {
        caches.get(1).put(0, BYTES - 500);
      } catch (OutOfMemoryError | StackOverflowError | IllegalArgumentException injected) {
        // The last is how a put tells that weighing failed.
      } finally {
        struck = Faults.disarm();
      }

      long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
      while (caches.stream().mapToLong(Engine::weight).sum() > BYTES) {
        assertThat(System.nanoTime() - deadline).as("the debt is never settled").isNegative();
        nanos.addAndGet(Duration.ofSeconds(2).toNanos());
        budget.maintain();
        Thread.yield();
      }
      caches.forEach(cache -> cache.upkeep().verify());
      caches.forEach(Engine::close);
      assertThat(budget.used()).isZero();
      return struck;
    }
  }
}
