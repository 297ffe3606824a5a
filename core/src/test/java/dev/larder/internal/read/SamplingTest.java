package dev.larder.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Policy;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.support.Background;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SamplingTest {
  private static final int READS = 400_000;

  private int threshold = Integer.MAX_VALUE;
  private long heard;
  private long totalReads;
  private long totalSkipped;

  @ParameterizedTest
  @EnumSource
  void observerHearsOfEveryReadOfItsKeysAndOfNoOther(Policy policy) {
    threshold = Integer.MAX_VALUE / 4;
    Engine<Integer, Integer> cache = cacheOfAHundred(policy);
    IntStream.range(0, READS).forEach(i -> cache.get(i % 110));
    cache.upkeep().maintain();

    assertThat(heard)
        .isEqualTo(
            IntStream.range(0, READS)
                .filter(i -> TrafficObserver.rank(EntryTable.hash(i % 110)) <= threshold)
                .count());
    assertThat(totalReads).isEqualTo(READS);
    assertThat(totalSkipped).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"LRU", "ADAPTIVE"})
  void busyCacheThatOnlyHitsIsWatchedASixteenthOfTheTimeUntilItMissesAgain(Policy policy) {
    Engine<Integer, Integer> cache = cacheOfAHundred(policy);
    IntStream.range(0, READS / 2).forEach(i -> cache.get(i % 100));
    cache.upkeep().maintain();
    assertThat(heard).as("in a short calm").isEqualTo(READS / 2);

    IntStream.range(0, 10 * READS).forEach(i -> cache.get(i % 100));
    cache.upkeep().maintain();
    heard = 0;
    long skippedBefore = totalSkipped;
    IntStream.range(0, READS).forEach(i -> cache.get(i % 100));
    cache.upkeep().maintain();

    assertThat(heard).isBetween(READS / 20L, READS / 12L);
    assertThat(heard + totalSkipped - skippedBefore).isBetween(READS - 100L, READS + 100L);
    assertThat(cache.stats().skippedPromotions()).isZero();

    heard = 0;
    IntStream.range(0, READS).forEach(i -> cache.get(i % 110));
    cache.upkeep().maintain();
    assertThat(heard).isEqualTo(READS);
  }

  @ParameterizedTest
  @EnumSource
  void observerHearsOfEveryMissOfABatch(Policy policy) {
    Engine<Integer, Integer> cache = cacheOfAHundred(policy);

    cache.getAll(IntStream.range(100, 2_100).boxed().toList(), keys -> Map.of());
    cache.upkeep().maintain();

    assertThat(heard).isEqualTo(2_000);
  }

  private Engine<Integer, Integer> cacheOfAHundred(Policy policy) {
    // Without ticks, only the reads decide when the observer is told.
    Background noThreads = new Background(getClass().getClassLoader());
    noThreads.close();
    Engine<Integer, Integer> cache =
        new EngineBuilder<Integer, Integer>()
            .policy(policy)
            .background(noThreads)
            .observer((bound, unused) -> new Observer())
            .build();
    IntStream.range(0, 100).forEach(key -> cache.put(key, key));
    return cache;
  }

  private final class Observer implements TrafficObserver {
    @Override
    public int threshold() {
      return threshold;
    }

    @Override
    public void read(int rank, boolean hit, long now) {
      heard++;
    }

    @Override
    public void progress(long hits, long misses, long skipped, long size) {
      totalReads = hits + misses;
      totalSkipped = skipped;
    }
  }
}
