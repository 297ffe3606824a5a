package dev.larder.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.larder.Larder;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A stack can overflow at any call, also at one that the cache makes between two of the user's. */
class RunawayRecursionTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Test
  void loaderThatOverflowsTheStackLeavesEveryKeyUsable() {
    // Each head start moves the point at which the stack ends.
    for (int headStart = 0; headStart < 40; headStart++) {
      Larder<Integer, Integer> cache = Larder.<Integer, Integer>builder().maxEntries(8).build();
      AtomicInteger deepest = new AtomicInteger();
      int frames = headStart;

      assertTimeoutPreemptively(
          PATIENCE,
          () ->
              assertThatThrownBy(() -> after(frames, () -> loadForEver(cache, 0, deepest)))
                  .isInstanceOf(StackOverflowError.class));

      assertTimeoutPreemptively(
          PATIENCE,
          () -> {
            for (int key = 0; key <= deepest.get() + 1; key++) {
              assertThat(cache.get(key, same -> same)).isEqualTo(key);
            }
            assertThat(cache.keys()).hasSize(8);
            assertThat(cache.weight()).isEqualTo(8);
          });
    }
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
