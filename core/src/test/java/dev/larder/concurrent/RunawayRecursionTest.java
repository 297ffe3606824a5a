package dev.larder.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.entry.CacheLock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;

/** A stack can overflow at any call, also at one that the cache makes between two of the user's. */
class RunawayRecursionTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Test
  void loaderThatOverflowsTheStackLeavesEveryKeyUsable() {
    // Each head start moves the point at which the stack ends.
    for (int headStart = 0; headStart < 40; headStart++) {
      Larder<Integer, Integer> cache = Larder.<Integer, Integer>builder().maxEntries(8).build();

      overflowAndLoadEachKey(cache, headStart);

      assertThat(cache.keys()).hasSize(8);
      assertThat(cache.weight()).isEqualTo(8);
    }
  }

  @Test
  void removalHookThatOverflowsTheStackLeavesTheCacheWhole() {
    for (int headStart = 0; headStart < 10; headStart++) {
      AtomicReference<Larder<Integer, Integer>> self = new AtomicReference<>();
      Hooks<Integer, Integer> evictForEver =
          new Hooks<>() {
            @Override
            public void onRemoval(Integer key, Integer value, RemovalCause cause) {
              self.get().put(key + 2, value);
            }
          };
      Larder<Integer, Integer> cache =
          Larder.<Integer, Integer>builder().maxEntries(1).hooks(evictForEver).build();
      self.set(cache);
      cache.put(0, 0);
      int frames = headStart;

      assertTimeoutPreemptively(
          PATIENCE,
          () -> {
            after(frames, () -> cache.put(1, 0));
            assertThat(cache.stats().callbackFailures()).isPositive();
            assertThat(cache.keys()).hasSize(1);
            assertThat(cache.size()).isOne();
            assertThat(cache.weight()).isOne();
          });
    }
  }

  @Test
  void loaderThatOverflowsAmongExpiredEntriesWithHooksLeavesNoKeyHanging() {
    for (int headStart = 0; headStart < 20; headStart++) {
      AtomicLong nanos = new AtomicLong();
      Larder<Integer, Integer> cache =
          Larder.<Integer, Integer>builder()
              .ttl(Duration.ofSeconds(1))
              .timeSource(nanos::get)
              .hooks(new Hooks<>() {})
              .build();
      IntStream.range(0, 5_000).forEach(key -> cache.put(key, key));
      nanos.set(Duration.ofSeconds(1).toNanos());

      overflowAndLoadEachKey(cache, headStart);
      cache.close();
    }
  }

  @Test
  void overflowAtAnyDepthOfAPutLeavesTheCacheUsable() {
    List<Engine<Integer, Integer>> caches = new ArrayList<>();
    for (int number = 0; number < 1_000; number++) {
      Engine<Integer, Integer> cache = new EngineBuilder<Integer, Integer>().build();
      // With 13 entries, the table is due to grow.
      IntStream.range(0, 13 + number % 2).forEach(key -> cache.put(key, key));
      caches.add(cache);
    }
    Iterator<Engine<Integer, Integer>> next = caches.iterator();

    assertTimeoutPreemptively(PATIENCE, () -> atEveryDepth(() -> next.next().put(20, 20)));

    assertTimeoutPreemptively(
        PATIENCE,
        () -> {
          for (Engine<Integer, Integer> cache : caches) {
            assertThat(cache.get(99, same -> same)).isEqualTo(99);
            cache.upkeep().verify();
          }
        });
  }

  @Test
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void lockIsTakenOnlyWithRoomOnTheStackToReleaseIt() {
    CacheLock lock = new CacheLock();
    boolean[] hadRoom = new boolean[1];
    Runnable nothing = () -> {};
    Runnable hold =
        () -> {
          lock.lock();
          try {
            after(20, nothing);
            hadRoom[0] = true;
          } catch (StackOverflowError e) {
            hadRoom[0] = false;
          }
          lock.unlock();
        };

    // The later rounds run compiled code.
    for (int round = 0; round < 4; round++) {
      IntStream.range(0, 1 << (5 * round)).forEach(unused -> hold.run());

      assertTimeoutPreemptively(PATIENCE, () -> atEveryDepth(hold));

      assertThat(hadRoom[0]).isTrue();
      assertThat(lock.isHeldForACall()).isFalse();
    }
  }

  /** Tries the action at the very end of the stack, and a frame further up each time it fails. */
  private static void atEveryDepth(Runnable action) {
    try {
      atEveryDepth(action);
    } catch (StackOverflowError e) {
      action.run();
    }
  }

  private static void overflowAndLoadEachKey(Larder<Integer, Integer> cache, int headStart) {
    AtomicInteger deepest = new AtomicInteger();
    assertTimeoutPreemptively(
        PATIENCE,
        () ->
            assertThatThrownBy(() -> after(headStart, () -> loadForEver(cache, 0, deepest)))
                .isInstanceOf(StackOverflowError.class));
    assertTimeoutPreemptively(
        PATIENCE,
        () -> {
          for (int key = 0; key <= deepest.get() + 1; key++) {
            assertThat(cache.get(key, same -> same)).isEqualTo(key);
          }
        });
  }

  private static int loadForEver(Larder<Integer, Integer> cache, int key, AtomicInteger deepest) {
    deepest.set(key);
    return cache.get(key, same -> loadForEver(cache, key + 1, deepest));
  }

  private static void after(int frames, Runnable action) {
    if (frames == 0) {
      action.run();
    } else {
      after(frames - 1, action);
    }
  }
}
