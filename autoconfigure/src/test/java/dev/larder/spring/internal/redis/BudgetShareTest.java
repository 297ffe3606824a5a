package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BudgetShareTest {
  private final Budget budget = new Budget(1000);
  private final Budget.Share busy = budget.newShare();
  private final Budget.Share quiet = budget.newShare();

  @Test
  void oneCacheMayTakeHalfAndLeavesEachOtherAPartOfTheRest() {
    assertThat(fill(busy)).isEqualTo(500);
    assertThat(fill(quiet)).isEqualTo(250);
  }

  @Test
  void whatIsGivenBackCanBeTakenAgain() {
    busy.add(-fill(busy));

    assertThat(fill(quiet)).isEqualTo(500);
  }

  @Test
  void manyCachesTogetherStayWithinTheLimit() {
    long total = fill(busy);
    for (int i = 0; i < 200; i++) {
      total += fill(budget.newShare());
    }

    assertThat(total).isEqualTo(1000);
  }

  private static long fill(Budget.Share share) {
    while (share.hasRoomFor(1)) {
      share.add(1);
    }
    return share.used();
  }
}
