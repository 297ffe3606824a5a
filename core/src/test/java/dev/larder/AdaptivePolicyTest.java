package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of traffic here has a best hit ratio that can be worked out by hand. */
class AdaptivePolicyTest {
  private static final int SIZE = 400;

  private Larder<Integer, Integer> cache = builder().maxEntries(SIZE).build();

  @ParameterizedTest
  @ValueSource(ints = {500, 800, 1_600, 4_000})
  void keepsAsMuchOfALoopAsFits(int length) {
    IntUnaryOperator loop = i -> i % length;
    hitRatio(10 * length, loop);

    assertThat(hitRatio(length, loop)).isGreaterThan(0.97 * SIZE / length);
  }

  @Test
  void hitsALoopFromItsSecondRound() {
    hitRatio(1_000, i -> i);

    assertThat(hitRatio(1_000, i -> i)).isGreaterThan(0.95 * SIZE / 1_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 1_600})
  void movesOnToAnotherLoop(int length) {
    hitRatio(10 * length, i -> i % length);
    IntUnaryOperator next = i -> -1 - i % length;
    hitRatio(8 * length, next);

    assertThat(hitRatio(length, next)).isGreaterThan(0.85 * SIZE / length);
  }

  @Test
  void keepsPopularKeysThroughAScanThatReadsEachKeyTwice() {
    IntUnaryOperator popular = i -> i % (SIZE / 2);
    hitRatio(3 * SIZE, popular);
    hitRatio(40 * SIZE, i -> -1 - i / 2);

    assertThat(hitRatio(SIZE / 2, popular)).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 80})
  void lengthensTheTrialForKeysThatAreReadOnceMoreAndShortensItForALoop(int distance) {
    IntUnaryOperator twice = i -> i / 2 - i % 2 * distance;
    hitRatio(20_000, twice);
    assertThat(hitRatio(2_000, i -> twice.applyAsInt(20_000 + i))).isGreaterThan(0.47);

    IntUnaryOperator loop = i -> 1_000_000 + i % 800;
    hitRatio(40 * 800, loop);
    assertThat(hitRatio(800, loop)).isGreaterThan(0.47);
  }

  @Test
  void doesNotChaseASweepToAndFro() {
    IntUnaryOperator sweep = i -> Math.abs(i % (4 * SIZE) - 2 * SIZE);

    assertThat(hitRatio(100 * SIZE, sweep)).isGreaterThan(0.4);
  }

  @Test
  void fillsTheRoomThatALargerBoundGives() {
    IntUnaryOperator loop = i -> i % 2_000;
    hitRatio(10_000, loop);
    cache.resize(1_000);
    hitRatio(10_000, loop);

    assertThat(hitRatio(2_000, loop)).isGreaterThan(0.48);
  }

  @Test
  void keepsMostOfWhatFitsOfALoopOfUnequalWeights() {
    int[] weights = new SplittableRandom(1).ints(1_000, 1, 20).toArray();
    cache = builder().maxWeight(5_000).weigher((key, value) -> weights[key]).build();
    hitRatio(20_000, i -> i % 1_000);

    assertThat(hitRatio(1_000, i -> i % 1_000)).isGreaterThan(0.45);
  }

  private double hitRatio(int requests, IntUnaryOperator traffic) {
    int hits = 0;
    for (int i = 0; i < requests; i++) {
      int key = traffic.applyAsInt(i);
      if (cache.get(key) != null) {
        hits++;
      } else {
        cache.put(key, key);
      }
    }
    return (double) hits / requests;
  }

  private static Larder.Builder<Integer, Integer> builder() {
    return Larder.<Integer, Integer>builder().policy(Policy.ADAPTIVE);
  }
}
