package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.WeightUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BoundTest extends CacheTestBase {

  @Test
  void theDefaultBoundIsTenThousandEntries() {
    var cache = build(Larder.<Integer, Integer>builder());
    IntStream.range(0, 10_001).forEach(i -> cache.put(i, i));

    assertThat(cache.size()).isEqualTo(10_000);
    assertThat(cache.contents().weightUnit()).isEqualTo(WeightUnit.ENTRIES);
  }

  @ParameterizedTest
  @EnumSource
  void anEntryHeavierThanTheBoundTakesOnlyItsKeysOldValueWithIt(Policy policy) {
    var cache = build(weighed(3).policy(policy));
    putAll(cache, "a", "b");
    cache.put("a", "1234");

    assertThat(cache.keys()).containsExactly("b");
    assertThat(removals).containsExactly("a=A REPLACED", "a=1234 REFUSED");
  }

  @ParameterizedTest
  @EnumSource
  void anEntryAsHeavyAsTheBoundDisplacesAllOthers(Policy policy) {
    var cache = build(weighed(3).policy(policy));
    putAll(cache, "a", "b", "c");
    cache.put("a", "123");

    assertThat(cache.values()).containsExactly("123");
    assertThat(cache.weight()).isEqualTo(3);
  }

  @Test
  void aWeightIsTakenOnce() {
    var cache =
        build(this.<List<Integer>>builderOf().maxWeight(9).weigher((k, list) -> list.size()));
    List<Integer> list = new ArrayList<>(List.of(1, 2));
    cache.put("a", list);
    list.add(3);

    assertThat(cache.weight()).isEqualTo(2);
    cache.remove("a");
    assertThat(cache.weight()).isZero();
  }

  @Test
  void hugeWeightsDoNotOverflow() {
    var cache =
        build(builder().maxWeight(Long.MAX_VALUE - 1).weigher((k, v) -> Long.MAX_VALUE - 2));
    putAll(cache, "a", "b");

    assertThat(cache.keys()).containsExactly("b");
  }

  @Test
  void memoryCountsKeyValueAndEntry() {
    var cache = build(this.<byte[]>builderOf().maxMemory(10_000));
    IntStream.range(0, 20).forEach(i -> cache.put("k" + i, new byte[1000]));

    assertThat(cache.size()).isEqualTo(8);
    assertThat(cache.weight() / 8).isBetween(1100L, 1200L);
  }

  @Test
  void aWeigherMayServeAMemoryBound() {
    var cache = build(builder().maxMemory(10).weigher((key, value) -> 4));
    putAll(cache, "a", "b", "c");

    assertThat(cache.weight()).isEqualTo(8);
    assertThat(cache.contents().weightUnit()).isEqualTo(WeightUnit.BYTES);
  }

  @Test
  void resizingEvictsTheColdestAndCanLiftTheBound() {
    var cache = build(builder().maxEntries(3));
    putAll(cache, "a", "b", "c");
    cache.resize(1);
    assertThat(removals).containsExactly("a=A SIZE", "b=B SIZE");
    assertThat(cache.contents().maxWeight()).isEqualTo(1);

    cache.resize(-1);
    putAll(cache, "d", "e", "f");
    assertThat(cache.size()).isEqualTo(4);
    assertThat(cache.contents().maxWeight()).isEqualTo(-1);
  }

  @Test
  void aBoundOfZeroKeepsNothing() {
    var cache = build(builder().maxEntries(0));

    assertThat(cache.get("a", String::toUpperCase)).isEqualTo("A");
    assertThat(cache.size()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void weightsAtBothEndsOfTheRangeDamageNoPolicy(Policy policy) {
    long[] weights = {0, 1, 1, 1, Long.MAX_VALUE / 3, Long.MAX_VALUE - 2, Long.MAX_VALUE};
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      long bound = seed % 4 == 0 ? 3 : Long.MAX_VALUE - 1;
      var cache =
          build(
              this.<Long>builderOf()
                  .policy(policy)
                  .maxWeight(bound)
                  .weigher((key, value) -> value));
      for (int step = 0; step < 500; step++) {
        String key = "k" + random.nextInt(8);
        Long value = weights[random.nextInt(weights.length)];
        switch (random.nextInt(5)) {
          case 0 -> cache.put(key, value);
          case 1 -> cache.remove(key);
          case 2 -> cache.get(key);
          default -> cache.lease(key, missed -> value).close();
        }
        assertThat(cache.weight()).isBetween(0L, bound);
      }
      assertThat(cache.upkeep().vitals().troubles()).isEmpty();
      removals.clear();
    }
  }
}
