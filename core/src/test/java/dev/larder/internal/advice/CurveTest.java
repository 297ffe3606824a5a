package dev.larder.internal.advice;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.larder.Policy;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.read.TrafficObserver;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The curve of a real cache, against real caches of the other sizes. */
class CurveTest {

  private final Random random = new Random(7);

  /** Low keys are the popular ones, about as in Zipf's law. */
  private IntSupplier skewed(int keys) {
    return () -> (int) Math.pow(keys, random.nextDouble());
  }

  private IntSupplier uniform(int keys) {
    return () -> random.nextInt(keys);
  }

  private static IntSupplier loop(int keys) {
    AtomicInteger next = new AtomicInteger();
    return () -> next.getAndIncrement() % keys;
  }

  @Test
  void aSmallCacheIsSimulatedInFull() {
    try (Rig rig = new Rig(400)) {
      rig.request(4_000, skewed(5_000));

      assertThat(rig.curve().points())
          .extracting(Curve.Point::maxWeight)
          .containsExactly(100L, 200L, 400L, 800L, 1_600L);
      assertThat(rig.curve().reason()).isNull();
      rig.assertCurveIsWithin(0.005);
    }
  }

  @Test
  void aLargeCacheIsEstimatedFromASample() {
    try (Rig rig = new Rig(5_000)) {
      rig.request(80_000, skewed(200_000));

      assertThat(rig.advisor().threshold()).isLessThan(Integer.MAX_VALUE / 5);
      rig.assertCurveIsWithin(0.01);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHotKeyDoesNotSkewTheCurveWhetherSampledOrNot(boolean sampled) {
    int hot =
        IntStream.iterate(-1, key -> key - 1)
            .filter(
                key ->
                    sampled
                        ? TrafficObserver.rank(key) < 1 << 20
                        : TrafficObserver.rank(key) > 2_140_000_000)
            .findFirst()
            .orElseThrow();
    try (Rig rig = new Rig(4_000)) {
      rig.request(80_000, () -> random.nextBoolean() ? hot : random.nextInt(12_000));

      assertThat(TrafficObserver.rank(hot) <= rig.advisor().threshold()).isEqualTo(sampled);
      rig.assertCurveIsWithin(0.02);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4_000, 4_001})
  void thePresentSizeIsRightEvenAtTheEdgeOfALoop(int keys) {
    try (Rig rig = new Rig(4_000)) {
      rig.request(16_000, loop(keys));

      rig.assertCurveIsWithin(0.02);
    }
  }

  @Test
  void aKeyThatIsNeverStoredMissesAtEverySize() {
    try (Rig rig = new Rig(400)) {
      rig.request(1_000, uniform(1_000));
      rig.run(1_000, () -> -1, (cache, key) -> cache.get(key));

      rig.assertCurveIsWithin(0.01);
    }
  }

  @Test
  void sizesAreInTheUnitOfTheBound() {
    try (Rig rig =
        new Rig(1_000_000, builder -> builder.weigher((key, value) -> 1 + key % 1_000))) {
      rig.request(50_000, skewed(100_000));

      assertThat(rig.curve().points().get(0).maxWeight()).isEqualTo(250_000);
      rig.assertCurveIsWithin(0.015);
    }
  }

  @Test
  void anEntryHitsOnlyAtTheSizesThatItFitsAndFlushesNoOther() {
    try (Rig rig =
        new Rig(
            1_000,
            builder -> builder.weigher((key, value) -> key == 0 ? 1_500 : key == 1 ? 300 : 1))) {
      rig.request(1_000, loop(10));

      assertThat(rig.ratios()).containsExactly(new double[] {0.8, 0.9, 0.9, 1, 1}, within(0.015));
    }
  }

  @Test
  void promisesNoHitThatTheTtlForbids() {
    try (Rig rig = new Rig(1_000, builder -> builder.ttl(ofMillis(3_400)))) {
      rig.request(20_000, loop(3_500));

      assertThat(rig.ratios()).containsExactly(0, 0, 0, 0, 0);
    }
  }

  @Test
  void aReloadHereGivesALargerCachesCopyNoNewLife() {
    try (Rig rig = new Rig(1_000, builder -> builder.ttl(ofSeconds(2)))) {
      rig.request(15_000, loop(1_500));

      assertThat(rig.ratios()).containsExactly(new double[] {0, 0, 0, 0.5, 0.5}, within(0.02));
    }
  }

  @Test
  void anUpdateGivesEveryCopyNewLife() {
    try (Rig rig = new Rig(400, builder -> builder.ttl(ofMillis(900)))) {
      for (int round = 0; round < 5; round++) {
        rig.run(600, loop(600), (cache, key) -> cache.put(key, key));
        rig.request(600, loop(600));
      }

      assertThat(rig.ratios()).endsWith(1, 1);
    }
  }

  @Test
  void followsATtlWithLoaders() {
    try (Rig rig = new Rig(1_000, builder -> builder.ttl(ofSeconds(5)))) {
      rig.run(30_000, skewed(20_000), (cache, key) -> cache.get(key, missed -> missed));

      rig.assertCurveIsWithin(0.01);
    }
  }

  @Test
  void expiredEntriesLeaveRoomForOthers() {
    try (Rig rig =
        new Rig(600, builder -> builder.expiry((key, value) -> ofSeconds(key < 0 ? 1 : 1_000)))) {
      IntSupplier lasting = uniform(1_300);
      AtomicInteger fleeting = new AtomicInteger();
      rig.request(
          30_000, () -> random.nextBoolean() ? lasting.getAsInt() : fleeting.decrementAndGet());

      // The miniatures sweep a little later than these caches do.
      rig.assertCurveIsWithin(0.025);
    }
  }

  @Test
  void followsATimeToIdle() {
    try (Rig rig = new Rig(1_000, builder -> builder.timeToIdle(ofMillis(2_500)))) {
      rig.request(30_000, uniform(3_000));

      assertThat(rig.ratios()[4]).isLessThan(0.6);
      rig.assertCurveIsWithin(0.01);
    }
  }

  @Test
  void followsExplicitEvictions() {
    try (Rig rig = new Rig(1_000)) {
      for (int round = 0; round < 200; round++) {
        rig.request(100, uniform(3_000));
        rig.run(50, uniform(3_000), (cache, key) -> cache.remove(key));
      }

      assertThat(rig.ratios()[4]).isLessThan(0.7);
      rig.assertCurveIsWithin(0.015);
    }
  }

  @Test
  void aClearEmptiesEverySize() {
    try (Rig rig = new Rig(400)) {
      for (int round = 0; round < 5; round++) {
        rig.request(1_200, loop(600));
        rig.all().forEach(cache -> cache.clear());
      }

      assertThat(rig.ratios()).containsExactly(new double[] {0, 0, 0, 0.5, 0.5}, within(0.01));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FIFO", "LFU", "S3_FIFO"})
  void anotherPolicyGetsLrusCurve(Policy policy) {
    try (Rig rig = new Rig(1_000, policy, builder -> {})) {
      rig.request(30_000, skewed(100_000));

      rig.assertCurveIsWithin(0.01);
    }
  }

  @Test
  void aResizeStartsANewCurveAroundTheNewBound() {
    try (Rig rig = new Rig(100)) {
      rig.request(3_000, loop(300));
      rig.cache.resize(200);
      assertThat(rig.curve().points()).isEmpty();

      rig.request(9_000, loop(300));

      assertThat(rig.curve().points())
          .extracting(Curve.Point::maxWeight)
          .containsExactly(50L, 100L, 200L, 400L, 800L);
      assertThat(rig.ratios()).containsExactly(new double[] {0, 0, 0, 1, 1}, within(0.015));
    }
  }

  @Test
  void requestsFromBeforeAResizeDoNotCountAfterIt() {
    try (Rig rig = new Rig(400)) {
      rig.request(99, loop(99));
      rig.cache.resize(800);
      rig.request(198, loop(99));

      assertThat(rig.ratios()).containsExactly(1, 1, 1, 1, 1);
    }
  }

  @Test
  void restoredEntriesWarmEverySize() {
    try (Rig rig = new Rig(400)) {
      IntStream.range(0, 150)
          .forEach(key -> rig.cache.contents().restore(key, key, null, null, 0, Tags.NONE));
      rig.request(150, loop(150));

      assertThat(rig.ratios()[0]).isLessThan(0.7);
      assertThat(rig.ratios()).endsWith(1, 1, 1, 1);
    }
  }

  @Test
  void aCacheThatGetsABoundGetsACurveThatKnowsItIsWarm() {
    try (Rig rig = new Rig(400)) {
      rig.cache.resize(-1);
      rig.request(1_000, loop(50));
      assertThat(rig.curve().reason()).contains("unbounded");

      rig.cache.resize(400);
      rig.request(200, loop(50));

      assertThat(rig.ratios()).containsExactly(1, 1, 1, 1, 1);
    }
  }

  @Test
  void oldTrafficHalvesEveryHundredRequestsPerEntry() {
    try (Rig rig = new Rig(20)) {
      rig.request(20_000, loop(20));
      AtomicInteger unseen = new AtomicInteger(20);

      rig.request(2_000, unseen::getAndIncrement);
      assertThat(rig.ratios()[2]).isCloseTo(0.5, within(0.01));
      rig.request(2_000, unseen::getAndIncrement);
      assertThat(rig.ratios()[2]).isCloseTo(0.25, within(0.01));
    }
  }

  @Test
  void withTooFewSamplesThereIsAReasonInsteadOfACurve() {
    try (Rig rig = new Rig(400)) {
      rig.request(99, loop(10));
      assertThat(rig.curve().points()).isEmpty();
      assertThat(rig.curve().reason()).contains("Too few samples", "99 of the 100");

      rig.request(1, loop(10));
      assertThat(rig.curve().points()).hasSize(5);
    }
  }
}
