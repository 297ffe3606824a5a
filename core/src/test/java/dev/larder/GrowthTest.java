package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GrowthTest extends CacheTestBase {

  @Test
  void presentKeysAreNeverMissedWhileTheTableGrowsAndTheirValuesChange() throws Exception {
    for (int round = 0; round < 30; round++) {
      var cache = build(Larder.<Integer, Integer>builder().maxEntries(-1));
      int[] steady = new Random(round).ints(64).toArray();
      Arrays.stream(steady).forEach(key -> cache.put(key, 0));
      var writer =
          new Caller<>(
              () -> {
                Random random = new Random(-1);
                for (int i = 0; i < 7000; i++) {
                  cache.put(random.nextInt(), i);
                  cache.put(steady[i % steady.length], i);
                }
                return null;
              });
      while (!writer.isDone()) {
        assertThat(Arrays.stream(steady).allMatch(cache::containsKey)).isTrue();
      }
      writer.get();
    }
  }
}
