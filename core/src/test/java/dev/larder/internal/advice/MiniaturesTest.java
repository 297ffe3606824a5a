package dev.larder.internal.advice;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Single requests, at sizes of 1, 2, 4, 8 and 16 entries. A mask's lowest bit is the smallest. */
class MiniaturesTest {

  private static final long NEVER = Long.MAX_VALUE;

  private final Miniatures miniatures = new Miniatures();

  @BeforeEach
  void scale() {
    miniatures.scale(4, 1);
  }

  private void put(int rank, long now, long deadline) {
    miniatures.write(rank, 1, now, deadline, NEVER, true);
  }

  @Test
  void aSizeThatMissesOnARealHitLoadsACopyWithATtlOfItsOwn() {
    put(1, 0, 100);
    put(2, 0, 100);

    assertThat(miniatures.read(1, true, 60)).isEqualTo(0b11110);
    assertThat(miniatures.read(1, false, 159)).isEqualTo(0b00001);
    assertThat(miniatures.read(1, false, 160)).isZero();
    assertThat(miniatures.count()).as("the expired key is forgotten").isOne();
  }

  @Test
  void aHitPutsOffIdling() {
    miniatures.write(1, 1, 0, NEVER, 100, true);
    miniatures.read(1, true, 90);

    assertThat(miniatures.read(1, false, 189)).isEqualTo(Sizes.ALL);
    assertThat(miniatures.read(1, false, 289)).isZero();
  }

  @Test
  void aPutRenewsEveryCopyAndALoadOnlyTheMissingOnes() {
    put(1, 0, 100);
    put(1, 50, 150);
    assertThat(miniatures.read(1, true, 120)).isEqualTo(Sizes.ALL);
    put(2, 120, 220);

    miniatures.write(1, 1, 130, 230, NEVER, false);

    assertThat(miniatures.read(1, false, 150)).isEqualTo(0b00001);
  }

  @Test
  void aValueThatIsAlreadyExpiredEvictsNothing() {
    put(1, 0, 100);
    put(2, 10, 10);

    assertThat(miniatures.read(1, false, 10)).isEqualTo(Sizes.ALL);
  }

  @Test
  void anUnknownKeyThatReallyHitsMissesOnlyAtTheSizesThatHaveEvicted() {
    put(1, 0, 100);
    put(2, 0, 100);
    put(3, 0, 100);

    assertThat(miniatures.read(9, true, 10)).isEqualTo(0b11100);
    assertThat(miniatures.read(9, false, 109)).as("it takes the latest TTL").isEqualTo(Sizes.ALL);
    assertThat(miniatures.read(9, false, 110)).isZero();
  }

  @Test
  void aNarrowerSampleKeepsTheKeysUpToItsThreshold() {
    put(1, 0, NEVER);
    put(2, 0, NEVER);

    miniatures.retain(1);

    assertThat(miniatures.count()).isOne();
    assertThat(miniatures.read(1, false, 0)).isEqualTo(0b11110);
  }
}
