package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Plays seeded random operations on a cache and on a naive model of its policy. */
class PolicyModelTest extends CacheTestBase {

  @Test
  void lruAgreesWithAnAccessOrderedLinkedHashMap() {
    var cache = build(builder().maxEntries(40).hooks(null));
    Map<String, String> model =
        new LinkedHashMap<>(16, 0.75f, true) {
          @Override
          protected boolean removeEldestEntry(Map.Entry<String, String> eldest) {
            return size() > 40;
          }
        };
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      String key = "k" + random.nextInt(100);
      String value = "v" + i;
      // Long stretches of reads overflow the read log.
      switch (i % 5000 < 3000 ? 0 : random.nextInt(5)) {
        case 0 -> assertThat(cache.get(key)).isEqualTo(model.get(key));
        case 1 ->
            assertThat(cache.putIfAbsent(key, value)).isEqualTo(model.putIfAbsent(key, value));
        case 2 -> assertThat(cache.remove(key)).isEqualTo(model.remove(key) != null);
        case 3 ->
            assertThat(cache.get(key, k -> value))
                .isEqualTo(model.computeIfAbsent(key, k -> value));
        default -> {
          cache.put(key, value);
          model.put(key, value);
        }
      }
      if (i % 5000 >= 3000 && i % 10 == 0) {
        List<String> hottestFirst = new ArrayList<>(model.keySet());
        Collections.reverse(hottestFirst);
        assertThat(cache.keys()).isEqualTo(hottestFirst);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyPolicyAgreesWithItsModelUnderWeightsLeasesAndResizing(Policy policy) {
    for (int seed = 0; seed < 6; seed++) {
      Random random = new Random(seed);
      int heaviest = seed % 3 == 0 ? 1 : 8;
      PolicyModel model = PolicyModel.of(policy, 60);
      var cache = build(weighed(60).policy(policy).hooks(null));
      Map<String, Lease<String>> leases = new HashMap<>();
      for (int i = 0; i < 3000; i++) {
        String key = "k" + random.nextInt(1 + random.nextInt(150));
        int dice = random.nextInt(100);
        if (leases.containsKey(key)) {
          leases.remove(key).close();
          model.release(key);
        } else if (dice < 45) {
          assertThat(cache.get(key) != null).isEqualTo(model.read(key));
        } else if (dice < 90) {
          int weight = heaviest == 1 ? 1 : random.nextInt(heaviest);
          cache.put(key, "x".repeat(weight));
          model.write(key, weight);
        } else if (dice < 95) {
          assertThat(cache.remove(key)).isEqualTo(model.remove(key));
        } else if (dice == 99) {
          long bound = random.nextInt(100);
          cache.resize(bound);
          model.resize(bound);
        } else if (model.lease(key)) {
          leases.put(key, cache.lease(key));
        }
        assertThat(cache.keys()).as("seed %d, step %d", seed, i).isEqualTo(model.keys());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"125, 0.55", "150, 0.4", "200, 0.28"})
  void s3FifoKeepsPartOfALoopThatDoesNotFit(int length, double leastHitRatio) {
    var cache = build(builder().maxEntries(100).policy(Policy.S3_FIFO).hooks(null));
    IntStream.range(0, 50 * length).forEach(i -> cache.get("k" + i % length, key -> "v"));

    assertThat(cache.stats().hitRatio()).isGreaterThan(leastHitRatio);
  }

  @Test
  void s3FifoKeepsPopularEntriesThroughAScan() {
    var cache = build(builder().maxEntries(100).policy(Policy.S3_FIFO));
    List<String> popular = IntStream.range(0, 50).mapToObj(i -> "popular" + i).toList();
    for (int round = 0; round < 2; round++) {
      popular.forEach(key -> cache.get(key, String::toUpperCase));
    }
    IntStream.range(0, 5000).forEach(i -> cache.put("scan" + i, "v"));

    assertThat(cache.keys()).containsAll(popular);
  }
}
