package dev.larder.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.advice.Reuses.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SplitTest {

  private static Demand demand(long held, Step... steps) {
    return new Demand(0, held, List.of(steps), 1, steps.length > 0);
  }

  @Test
  void aCliffWinsOverBetterBidsThatWouldLeaveItNoRoom() {
    Demand small = demand(0, new Step(10, 50), new Step(20, 30));
    Demand cliff = demand(0, new Step(90, 200));

    assertThat(Split.of(100, List.of(small, cliff))).containsExactly(10, 90);
  }

  @Test
  void aSlightlyBetterBidMovesNothing() {
    Demand holder = demand(100, new Step(100, 100));

    assertThat(Split.of(100, List.of(demand(0, new Step(100, 120)), holder)))
        .containsExactly(0, 100);
    assertThat(Split.of(100, List.of(demand(0, new Step(100, 200)), holder)))
        .containsExactly(100, 0);
  }

  @Test
  void whatNoHitNeedsGoesToCachesWhoseKeysRepeat() {
    assertThat(Split.of(100, List.of(demand(0), demand(0, new Step(10, 1)))))
        .containsExactly(0, 100);
    assertThat(Split.of(100, List.of(demand(0), demand(0)))).containsExactly(50, 50);
  }

  @Test
  void theSizesFillTheRoomAndRespectTheLeast() {
    Random random = new Random(1);
    for (int round = 0; round < 500; round++) {
      List<Demand> demands = new ArrayList<>();
      for (int cache = random.nextInt(8); cache >= 0; cache--) {
        List<Step> steps = new ArrayList<>();
        for (long size = 1 + random.nextInt(300); size < 1_200; size += 1 + random.nextInt(600)) {
          steps.add(new Step(size, random.nextDouble() * 100));
        }
        demands.add(new Demand(random.nextInt(100), random.nextInt(500), steps, 1 + cache, true));
      }

      long[] sizes = Split.of(1_000, demands);

      assertThat(Arrays.stream(sizes).sum()).isBetween(1_000L - sizes.length, 1_000L);
      for (int cache = 0; cache < sizes.length; cache++) {
        assertThat(sizes[cache]).isGreaterThanOrEqualTo(demands.get(cache).least());
      }
    }
  }
}
