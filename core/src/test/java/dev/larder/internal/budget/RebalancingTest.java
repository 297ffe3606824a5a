package dev.larder.internal.budget;

import static dev.larder.internal.budget.Household.ENTRY;
import static dev.larder.internal.budget.Household.fill;
import static dev.larder.internal.budget.Household.loop;
import static dev.larder.internal.budget.Household.scan;
import static dev.larder.internal.budget.Household.skewed;
import static dev.larder.internal.budget.Household.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import dev.larder.Policy;
import dev.larder.internal.advice.Curve;
import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where memory goes under simulated traffic. */
class RebalancingTest {
  private static final int ENTRIES = 2_000;
  private static final long BYTES = ENTRIES * ENTRY;

  private Household house = new Household(BYTES);

  @AfterEach
  void verifyAndClose() {
    house.close();
  }

  @ParameterizedTest
  @EnumSource
  void memoryGoesWhereMissesCostMost(Policy policy) {
    var cheap = house.cache(0, builder -> builder.policy(policy));
    var dear = house.cache(0, builder -> builder.policy(policy));

    house.run(
        40,
        house.traffic(cheap, 1_000, uniform(1_600), 100),
        house.traffic(dear, 400, uniform(1_601), 1_000));

    assertThat(dear.size()).isGreaterThan(1_400);
    assertThat(house.weight()).isGreaterThan(BYTES * 97 / 100);
  }

  @Test
  void aScannedAndAnIdleCacheShrinkToTheFloor() {
    var idle = house.cache();
    var scanned = house.cache();
    var useful = house.cache();
    house.run(10, house.traffic(idle, 2_000, uniform(ENTRIES), 1_000_000));

    house.run(
        60,
        house.traffic(scanned, 1_000, scan(), 10_000),
        house.traffic(useful, 1_000, uniform(3_000), 10));

    assertThat(idle.weight()).isBetween(BYTES / 200, BYTES / 100);
    assertThat(scanned.weight()).isBetween(BYTES / 200, BYTES / 20);
    assertThat(useful.weight()).isGreaterThan(BYTES * 9 / 10);
  }

  @Test
  void sharesFollowAChangeOfTrafficWithinAMinute() {
    var first = house.cache();
    var second = house.cache();
    IntSupplier firstKeys = uniform(1_800);
    IntSupplier secondKeys = uniform(1_801);
    house.run(
        60,
        house.traffic(first, 1_000, firstKeys, 100),
        house.traffic(second, 200, secondKeys, 100));
    assertThat(first.size()).isGreaterThan(1_600);

    house.run(
        60,
        house.traffic(first, 200, firstKeys, 100),
        house.traffic(second, 1_000, secondKeys, 100));

    assertThat(second.size()).isGreaterThan(1_600);
  }

  @ParameterizedTest
  @ValueSource(strings = {"skewed", "uniform", "slow", "loops"})
  void sharesOfEqualCachesDoNotSwing(String kind) {
    var one = house.cache();
    var other = house.cache();
    IntFunction<IntSupplier> keys =
        switch (kind) {
          case "uniform" -> i -> uniform(1_500 + i);
          case "loops" -> i -> loop(1_500 + i);
          default -> i -> skewed(20_000 + i);
        };
    int rate = kind.equals("slow") ? 40 : 400;
    Runnable[] traffic = {
      house.traffic(one, rate, keys.apply(0), 100), house.traffic(other, rate, keys.apply(1), 100)
    };
    house.run(kind.equals("slow") ? 180 : 60, traffic);

    LongSummaryStatistics weights = new LongSummaryStatistics();
    for (int second = 0; second < 180; second++) {
      house.run(1, traffic);
      weights.accept(one.weight());
    }

    assertThat(weights.getMax() - weights.getMin()).isLessThan(BYTES / 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 2_000, 5_000, 12_500})
  void aLoopFarBeyondItsShareIsFoundAndKept(int entries) {
    house = new Household((long) entries * ENTRY);
    var looping = house.cache();
    var other = house.cache();
    Runnable otherTraffic = house.traffic(other, 400, skewed(10 * entries), 100);
    looping.put(-1, 1);
    house.run(50, otherTraffic, () -> fill(other, entries / 100));
    Runnable loopTraffic = house.traffic(looping, 40 + entries / 8, loop(entries * 8 / 10), 5_000);

    house.run(30, otherTraffic, loopTraffic);

    assertThat(house.hitRatio(looping, 20, otherTraffic, loopTraffic)).isEqualTo(1);
  }

  @Test
  void aLoopThatCannotFitGetsNothing() {
    var looping = house.cache();
    var other = house.cache();

    house.run(
        60,
        house.traffic(looping, 1_000, loop(ENTRIES * 13 / 10), 10_000),
        house.traffic(other, 1_000, uniform(3_000), 10));

    assertThat(looping.weight()).isLessThan(BYTES / 20);
  }

  @Test
  void keysThatExpireBeforeTheyRepeatEarnNothing() {
    var expiring = house.cache(0, builder -> builder.ttl(Duration.ofSeconds(3)));
    var other = house.cache();

    house.run(
        60,
        house.traffic(expiring, 400, loop(1_600), 100),
        house.traffic(other, 1_000, uniform(3_000), 1));

    assertThat(expiring.weight()).isLessThan(BYTES / 20);
  }

  @Test
  void missesThatAreNotTimedCostWhatTheOthersDo() {
    var plain = house.cache();
    var timed = house.cache();
    IntSupplier keys = uniform(1_600);
    Runnable getAndPut =
        () -> {
          for (int i = 0; i < 250; i++) {
            int key = keys.getAsInt();
            if (plain.get(key) == null) {
              plain.put(key, ENTRY);
            }
          }
        };

    house.run(40, getAndPut, house.traffic(timed, 200, uniform(1_601), 500));

    assertThat(plain.size()).isGreaterThan(1_500);
    assertThat(plain.contents().member().missCost()).isNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 50})
  void oneSlowLoadCountsForLittle(int loadsBefore) {
    var cache = house.cache();

    for (int key = 0; key < 100; key++) {
      house.load(cache, key, key == loadsBefore ? 60_000_000 : 1_000);
    }

    assertThat(cache.contents().member().missCost())
        .isBetween(Duration.ofMillis(1), Duration.ofNanos(1_100_000));
  }

  @Test
  void noLoadCountsForOverASecondAndAFailedOneNotAtAll() {
    var cache = house.cache();
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                cache.get(
                    0,
                    key -> {
                      throw new IllegalStateException();
                    }));
    assertThat(cache.contents().member().missCost()).isNull();

    house.run(1, house.traffic(cache, 100, scan(), 60_000_000));

    assertThat(cache.contents().member().missCost()).isEqualTo(Duration.ofSeconds(1));
  }

  @Test
  void eachHitSavesALoad() {
    var cache = house.cache();

    house.run(10, house.traffic(cache, 100, loop(10), 2_000));

    assertThat(cache.contents().member().savedSeconds()).isCloseTo(990 * 0.002, within(1e-6));
  }

  @Test
  void aMemberHasACurveAroundItsShare() {
    var cache = house.cache();
    cache.resize(BYTES / 4);

    house.run(60, house.traffic(cache, 1_000, uniform(ENTRIES), 10));

    Curve curve = cache.contents().member().advisor().curveAround(BYTES / 4);
    assertThat(curve.points()).hasSize(5);
    for (Curve.Point point : curve.points()) {
      assertThat(point.hitRatio()).isCloseTo((double) point.maxWeight() / BYTES, within(0.04));
    }
  }
}
