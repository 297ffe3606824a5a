package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A key that is modified after it was put is its owner's mistake, and must harm no other entry. */
class ModifiedKeysTest extends CacheTestBase {

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itsEntryIsStillEvictedAndTheOthersAreStillFound(boolean colliding) {
    var cache = build(Larder.<List<Integer>, Integer>builder().maxEntries(20));
    IntFunction<List<Integer>> keyOf = i -> new ArrayList<>(List.of(i, colliding ? -31 * i : 0));
    List<List<Integer>> keys = IntStream.range(0, 20).mapToObj(keyOf).toList();
    keys.forEach(key -> cache.put(key, key.get(0)));
    keys.subList(0, 15).forEach(key -> key.add(-1));

    IntStream.range(20, 35).forEach(i -> cache.put(keyOf.apply(i), i));

    assertThat(cache.stats().removals(RemovalCause.SIZE)).isEqualTo(15);
    IntStream.range(15, 35).forEach(i -> assertThat(cache.get(keyOf.apply(i))).isEqualTo(i));
  }

  @Test
  void aValueIsNotStoredUnderAKeyThatItsLoaderModified() {
    var cache = build(Larder.<List<Integer>, Integer>builder());

    assertThat(cache.get(new ArrayList<>(List.of(1, 2)), key -> key.remove(0))).isOne();
    assertThat(cache.size()).isZero();
  }
}
