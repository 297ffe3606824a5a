package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What threads that meet in a cache may lose, and that they lose it only while they do. */
class CollisionTest extends CacheTestBase {
  /** More than the read log holds, so that whoever makes them leads the other readers. */
  private static final int MANY_READS = 5000;

  /** Equals the text, and runs the action when the cache compares the two. */
  private record Probe(String text, Runnable action) {
    @Override
    public boolean equals(Object other) {
      action.run();
      return text.equals(other);
    }

    @Override
    public int hashCode() {
      return text.hashCode();
    }
  }

  private final Gate underLock = new Gate();
  private final AtomicBoolean armed = new AtomicBoolean();
  private final LongSupplier stallingClock =
      () -> {
        if (armed.getAndSet(false)) {
          underLock.pass();
        }
        return 0;
      };

  private static Larder<Object, Object> abc() {
    Larder<Object, Object> cache = Larder.builder().build();
    List.of("a", "b", "c").forEach(key -> cache.put(key, key));
    return cache;
  }

  private static int readOften(Larder<? super String, ?> cache, String key) {
    return IntStream.range(0, MANY_READS).map(i -> cache.get(key) == null ? 0 : 1).sum();
  }

  /** Starts a thread that takes the lead by reading "c", and stops it inside one more such read. */
  private Caller<Object> leaderHeldAt(Gate insideRead, Larder<Object, Object> cache)
      throws Exception {
    Caller<Object> leader =
        new Caller<>(
            () -> {
              readOften(cache, "c");
              return cache.get(new Probe("c", insideRead::pass));
            });
    insideRead.awaitArrival();
    return leader;
  }

  @Test
  void readsThatCollideWithAWriteAreSkippedAndCounted() throws Exception {
    var cache = build(builder().timeSource(stallingClock));
    putAll(cache, "a", "b", "c");
    armed.set(true);
    var writer = new Caller<>(() -> cache.remove("c"));
    underLock.awaitArrival();
    assertThat(readOften(cache, "a")).isEqualTo(MANY_READS);
    underLock.open();
    writer.get();

    assertThat(cache.stats().hits()).isEqualTo(MANY_READS);
    assertThat(cache.stats().skippedPromotions()).isBetween(1L, MANY_READS - 1L);
  }

  @Test
  void aReadIsSkippedWhileItOverlapsAnotherAndNotAfterwards() throws Exception {
    try (var cache = abc()) {
      Gate insideRead = new Gate();
      var leader = leaderHeldAt(insideRead, cache);
      assertThat(cache.get("a")).isEqualTo("a");
      insideRead.open();
      leader.get();
      cache.get("b");

      assertThat(cache.keys()).containsExactly("b", "c", "a");
      assertThat(cache.stats().skippedPromotions()).isOne();
    }
  }

  @Test
  void leaderThatIsStuckInsideAReadSoonLosesItsRightOfWay() throws Exception {
    try (var cache = abc()) {
      Gate insideRead = new Gate();
      var leader = leaderHeldAt(insideRead, cache);

      readOften(cache, "b");
      Thread.sleep(1);
      readOften(cache, "b");
      long skipped = cache.stats().skippedPromotions();
      List.of("c", "b", "a").forEach(cache::get);

      assertThat(cache.keys()).containsExactly("a", "b", "c");
      assertThat(cache.stats().skippedPromotions()).isEqualTo(skipped).isPositive();
      insideRead.open();
      assertThat(leader.get()).isEqualTo("c");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FIFO", "S3_FIFO", "ADAPTIVE"})
  void policyThatNeedsNoOrderOfReadsCountsThemWhileTheLockIsHeld(Policy policy) throws Exception {
    var cache = build(builder().policy(policy).timeSource(stallingClock));
    putAll(cache, "a", "b", "c");
    armed.set(true);
    var writer = new Caller<>(() -> cache.remove("c"));
    underLock.awaitArrival();
    assertThat(readOften(cache, "a")).isEqualTo(MANY_READS);
    underLock.open();
    writer.get();

    assertThat(cache.stats().hits()).isEqualTo(MANY_READS);
    assertThat(cache.stats().skippedPromotions()).isZero();
  }

  @Test
  void aReadThatThrowsIsOver() throws Exception {
    try (var cache = abc()) {
      Runnable failure =
          () -> {
            throw new IllegalStateException();
          };
      readOften(cache, "c");
      assertThatIllegalStateException().isThrownBy(() -> cache.get(new Probe("c", failure)));
      new Caller<>(() -> cache.get("a")).get();

      assertThat(cache.keys()).containsExactly("a", "c", "b");
    }
  }

  @Test
  void orderIsExactAgainOnceThreadsStopColliding() throws Exception {
    try (var cache = abc()) {
      for (int round = 0; round < 20; round++) {
        readTogether(cache, 4);
        List.of("b", "a", "c").forEach(cache::get);

        assertThat(cache.keys()).containsExactly("c", "a", "b");
      }
    }
  }

  @Test
  void everyHitIsCountedHoweverManyThreadsComeAndGo() throws Exception {
    try (var cache = abc()) {
      for (int round = 0; round < 3; round++) {
        readTogether(cache, 100);
      }

      assertThat(cache.stats().hits()).isEqualTo(3 * 100 * MANY_READS);
    }
  }

  @Test
  void anInterruptedWriterWaitsItsTurnAndKeepsItsFlag() throws Exception {
    var cache = build(builder().timeSource(stallingClock));
    putAll(cache, "a", "b");
    armed.set(true);
    var holder = new Caller<>(() -> cache.remove("a"));
    underLock.awaitArrival();
    var waiter =
        new Caller<>(
            () -> {
              Thread.currentThread().interrupt();
              return cache.remove("b") && Thread.interrupted();
            });
    eventually(() -> assertThat(waiter.thread.getState()).isEqualTo(Thread.State.TIMED_WAITING));
    underLock.open();

    assertThat(holder.get()).isTrue();
    assertThat(waiter.get()).isTrue();
  }

  private void readTogether(Larder<Object, Object> cache, int threads) throws Exception {
    List<Caller<Integer>> readers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      String key = List.of("a", "b", "c").get(i % 3);
      readers.add(new Caller<>(() -> readOften(cache, key)));
    }
    for (Caller<Integer> reader : readers) {
      assertThat(reader.get()).isEqualTo(MANY_READS);
    }
  }
}
