package dev.larder.internal.advice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.larder.internal.advice.Reuses.Step;
import dev.larder.internal.memory.Jol;
import dev.larder.internal.read.TrafficObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemandAdvisorTest {
  private static final long NEVER = Long.MAX_VALUE;

  private record Empty(long share, int precision) implements DemandAdvisor.Subject {
    @Override
    public void wasRead(long hits) {}
  }

  private static DemandAdvisor watching(int precision) {
    return new DemandAdvisor(new Empty(0, precision), 1_000_000);
  }

  private static void missAll(DemandAdvisor advisor, int keys, long deadline) {
    for (int key = 0; key < keys; key++) {
      int rank = TrafficObserver.rank(key);
      advisor.read(rank, false, 0);
      advisor.written(rank, 1, 0, deadline, NEVER, false);
    }
  }

  @Test
  void depthsAreExactWhileEveryKeyIsFollowed() {
    Random random = new Random(1);
    ReuseStack stack = new ReuseStack(NEVER);
    stack.aim(512, 0, 0);
    List<Integer> hottestFirst = new ArrayList<>();
    long[] weights = new long[200];

    for (int step = 0; step < 20_000; step++) {
      Integer key = random.nextInt(weights.length);
      stack.makeRoom(0);
      int position = hottestFirst.indexOf(key);
      assertThat(stack.find(key) != SampledKeys.NONE).isEqualTo(position >= 0);
      if (position >= 0) {
        assertThat(stack.depth(stack.find(key)))
            .isEqualTo(
                hottestFirst.subList(0, position + 1).stream().mapToLong(k -> weights[k]).sum());
      }
      hottestFirst.remove(key);
      int dice = random.nextInt(10);
      if (dice == 0) {
        stack.remove(key);
        continue;
      } else if (dice < 5 && position >= 0) {
        stack.use(stack.find(key), NEVER);
      } else {
        weights[key] = random.nextInt(50);
        stack.put(key, weights[key], 0, NEVER, NEVER, true);
      }
      hottestFirst.add(0, key);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 300, 10_000, 300_000})
  void aLoopOfAnyLengthIsSeenFromAnEmptyCache(int keys) {
    DemandAdvisor advisor = watching(512);

    missAll(advisor, keys, NEVER);
    missAll(advisor, keys, NEVER);

    List<Step> steps = advisor.reuses().steps(0);
    assertThat(steps.stream().mapToDouble(Step::hits).sum()).isCloseTo(keys, withinPercentage(15));
    assertThat(steps.get(steps.size() - 1).size()).isCloseTo((long) keys, withinPercentage(15));
  }

  @Test
  void aRemovedOrClearedKeyIsNoReuse() {
    DemandAdvisor advisor = watching(512);
    for (int keys = 1; keys <= 2; keys++) {
      missAll(advisor, keys, NEVER);
      advisor.cleared();
      missAll(advisor, keys, NEVER);
      advisor.removed(TrafficObserver.rank(0));
      advisor.read(TrafficObserver.rank(0), false, 0);
    }

    assertThat(advisor.reuses().steps(0)).isEmpty();
  }

  @Test
  void itsMemoryGrowsWithTrafficUpToALimitSetByThePrecision() {
    assertThat(bytes(512, 1)).isLessThan(300);
    assertThat(bytes(16, 1_000_000)).isLessThan(25_000);
    assertThat(bytes(512, 1_000_000)).isLessThan(500_000);
  }

  @Test
  void aStackThatIsShrunkTakesLessMemoryAndKeepsItsDepthsAndDeadlines() {
    ReuseStack large = new ReuseStack(NEVER);
    large.aim(512, 0, 0);
    for (int key = 0; key < 100_000; key++) {
      large.makeRoom(0);
      // Rank 0 is in every sample.
      large.put(key == 0 ? 0 : TrafficObserver.rank(key), 1, 0, 1_000, NEVER, true);
    }
    long bytes = Jol.bytes(large);

    ReuseStack small = large.shrunkTo(64, 0);

    assertThat(Jol.bytes(small)).isLessThan(bytes / 4);
    assertThat(small.depth(small.find(0))).isCloseTo(100_000, withinPercentage(25));
    assertThat(small.isExpired(small.find(0), 999)).isFalse();
    assertThat(small.isExpired(small.find(0), 1_000)).isTrue();
  }

  private static long bytes(int precision, int keys) {
    DemandAdvisor advisor = watching(precision);
    missAll(advisor, keys, 1_000);
    return Jol.bytes(advisor);
  }
}
