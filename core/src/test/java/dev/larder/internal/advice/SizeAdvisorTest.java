package dev.larder.internal.advice;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Policy;
import dev.larder.internal.memory.Jol;
import dev.larder.internal.read.TrafficObserver;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The advisor's own limits and arithmetic, driven through the calls that an engine makes. */
class SizeAdvisorTest {

  private static final long NEVER = Long.MAX_VALUE;

  /** Not an LRU cache, so that the point at the present size comes from the sample too. */
  private static SizeAdvisor watching(long bound) {
    return new SizeAdvisor(bound, Policy.FIFO);
  }

  private static void write(SizeAdvisor advisor, int keys, long deadline) {
    for (int key = 0; key < keys; key++) {
      int rank = TrafficObserver.rank(key);
      if (rank <= advisor.threshold()) {
        advisor.written(rank, 1, 0, deadline, NEVER, true);
      }
    }
  }

  /** Reports hits on a key that is always sampled. */
  private static void hit(SizeAdvisor advisor, int reads) {
    for (int i = 0; i < reads; i++) {
      advisor.read(0, true, 0);
    }
  }

  private static long bytes(long bound, long deadline) {
    SizeAdvisor advisor = watching(bound);
    write(advisor, 500_000, deadline);
    return Jol.bytes(advisor);
  }

  @Test
  void holdsAtMost256KilobytesAndLessForASmallCache() {
    assertThat(bytes(Long.MAX_VALUE, 1_000)).isLessThan(256_000);
    assertThat(bytes(Long.MAX_VALUE, NEVER)).isLessThan(80_000);
    assertThat(bytes(25, 1_000)).isLessThan(12_000);
    assertThat(bytes(-1, 1_000)).isLessThan(1_500);
  }

  @Test
  void aCacheOfOneEntryHasACurveAndNoSample() {
    SizeAdvisor advisor = watching(1_000);
    advisor.written(0, 1, 0, 1_000, NEVER, true);
    hit(advisor, 100);
    advisor.progress(100, 0, 0, 1);

    assertThat(advisor.curve().points()).extracting(Curve.Point::hitRatio).containsOnly(1.0);
    assertThat(Jol.bytes(advisor)).isLessThan(400);
  }

  @Test
  void aCacheWithoutASizeSamplesNothingAndSaysWhy() {
    assertThat(watching(-1).threshold()).isNegative();
    assertThat(watching(-1).curve().reason()).contains("unbounded");
    assertThat(watching(0).threshold()).isNegative();
    assertThat(watching(0).curve().reason()).contains("bound is 0");
  }

  @Test
  void extremeBoundsGiveFewerPoints() {
    assertThat(boundsOnTheCurve(1)).containsExactly(1L, 2L, 4L);
    assertThat(boundsOnTheCurve(1L << 62))
        .containsExactly(1L << 60, 1L << 61, 1L << 62, Long.MAX_VALUE);
  }

  private static List<Long> boundsOnTheCurve(long bound) {
    SizeAdvisor advisor = watching(bound);
    hit(advisor, 100);
    advisor.progress(100, 0, 0, 1);
    return advisor.curve().points().stream().map(Curve.Point::maxWeight).toList();
  }

  @Test
  void aSampleNeedsMoreReadsThanAFullSimulation() {
    SizeAdvisor advisor = watching(10_000);
    write(advisor, 10_000, NEVER);
    hit(advisor, 999);
    advisor.progress(999, 0, 0, 10_000);

    assertThat(advisor.curve().reason()).contains("999 of the 1000");
  }

  @Test
  void aCurveStaysWhenTheSampleNarrows() {
    SizeAdvisor advisor = watching(10_000);
    hit(advisor, 100);
    advisor.progress(100, 0, 0, 1);
    write(advisor, 10_000, NEVER);
    advisor.progress(100, 1, 0, 10_000);

    assertThat(advisor.curve().points()).hasSize(5);
  }

  @Test
  void theSampleWidensWhenTheBoundShrinks() {
    SizeAdvisor advisor = watching(100_000);
    write(advisor, 400_000, NEVER);
    assertThat(advisor.threshold()).isLessThan(Integer.MAX_VALUE / 100);

    advisor.resized(100);

    assertThat(advisor.threshold()).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void theSampleWidensOnceAScanHasPassed() {
    SizeAdvisor advisor = watching(100_000);
    write(advisor, 400_000, NEVER);
    int narrow = advisor.threshold();
    advisor.cleared();

    advisor.progress(1_000, 0, 0, 10);
    assertThat(advisor.threshold()).isEqualTo(narrow);
    advisor.progress(2_000, 0, 0, 10);
    assertThat(advisor.threshold()).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void aThinSampleWidensToAboutHalfOfItsMemory() {
    SizeAdvisor advisor = watching(100_000);
    write(advisor, 400_000, NEVER);

    advisor.resized(5_000);

    assertThat(20_000.0 * advisor.threshold() / Integer.MAX_VALUE).isBetween(1_300.0, 1_700.0);
  }

  @Test
  void samplingStopsWhenTheBoundIsLifted() {
    SizeAdvisor advisor = watching(100);

    advisor.resized(-1);

    assertThat(advisor.threshold()).isNegative();
  }

  @Test
  void hitsSkippedInCollisionsAreTakenToBeLikeTheOthers() {
    SizeAdvisor advisor = watching(40);
    write(advisor, 30, NEVER);
    for (int i = 0; i < 300; i++) {
      advisor.read(TrafficObserver.rank(i % 30), true, 0);
    }

    advisor.progress(3_000, 0, 2_700, 30);
    // A later batch without collisions stands for itself.
    for (int i = 0; i < 300; i++) {
      advisor.read(TrafficObserver.rank(i % 30), true, 0);
    }
    advisor.progress(3_300, 0, 2_700, 30);

    assertThat(advisor.curve().points())
        .extracting(Curve.Point::hitRatio)
        .containsExactly(0.0, 0.0, 1.0, 1.0, 1.0);
  }

  @Test
  void aHitReportedAfterItsDeadlineIsStillAHit() {
    SizeAdvisor advisor = watching(1_000);
    write(advisor, 100, 50);
    for (int key = 0; key < 100; key++) {
      advisor.read(TrafficObserver.rank(key), true, 60);
    }

    advisor.progress(100, 0, 0, 100);

    assertThat(advisor.curve().points()).extracting(Curve.Point::hitRatio).containsOnly(1.0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theMiniaturesHitExactlyWhenFiveWeightedLinkedHashMapsDo(long seed) {
    Random random = new Random(seed);
    Miniatures miniatures = new Miniatures();
    miniatures.scale(100, 1);
    List<Map<Integer, Long>> models = new ArrayList<>();
    for (int size = 0; size < Sizes.COUNT; size++) {
      models.add(new LinkedHashMap<>(16, 0.75f, true));
    }

    for (int step = 0; step < 20_000; step++) {
      int key = random.nextInt(80) * 64;
      int action = random.nextInt(10);
      if (action < 5) {
        int hits = 0;
        for (int size = 0; size < Sizes.COUNT; size++) {
          hits |= models.get(size).get(key) == null ? 0 : 1 << size;
        }
        assertThat(miniatures.read(key, false, 0)).as("step %d", step).isEqualTo(hits);
      } else if (action < 9) {
        long weight = random.nextInt(20) == 0 ? random.nextInt(500) : random.nextInt(15);
        miniatures.write(key, weight, 0, NEVER, NEVER, true);
        for (int size = 0; size < Sizes.COUNT; size++) {
          put(models.get(size), 25L << size, key, weight);
        }
      } else {
        miniatures.remove(key);
        models.forEach(model -> model.remove(key));
      }
    }
  }

  private static void put(Map<Integer, Long> model, long bound, int key, long weight) {
    model.remove(key);
    if (weight <= bound) {
      model.put(key, weight);
    }
    while (model.values().stream().mapToLong(Long::longValue).sum() > bound) {
      model.remove(model.keySet().iterator().next());
    }
  }
}
