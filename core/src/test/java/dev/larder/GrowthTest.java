package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.EntryTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GrowthTest extends CacheTestBase {

  @Test
  void keysThatShareAHashCodeOrANumberStayApart() {
    List<Object> keys = new ArrayList<>();
    for (int number : new int[] {0, 7, (1 << 28) - 1, 1 << 28, (1 << 29) + 7, 3 << 28, -1}) {
      keys.addAll(List.of(number, (long) number, (7L << 32) ^ (number ^ 7), Optional.of(number)));
    }
    Larder<Object, Object> cache = Larder.builder().build();

    keys.forEach(key -> cache.put(key, key));

    assertThat(cache.size()).isEqualTo(keys.size());
    assertThat(keys).allMatch(key -> key.equals(cache.get(key)));
    keys.forEach(
        key -> assertThat(EntryTable.hashesOf(key.hashCode())).contains(EntryTable.hash(key)));
  }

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
