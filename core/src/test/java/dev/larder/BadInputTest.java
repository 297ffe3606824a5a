package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BadInputTest extends CacheTestBase {

  @Test
  void nullsAreNamed() {
    var cache = build(builder());
    List<Runnable> calls =
        List.of(
            () -> cache.get(null),
            () -> cache.get(null, key -> "v"),
            () -> cache.peek(null),
            () -> cache.put(null, "v"),
            () -> cache.putIfAbsent(null, "v"),
            () -> cache.remove(null),
            () -> cache.lease(null),
            () -> cache.prefetch(null, key -> "v"));

    calls.forEach(
        call ->
            assertThatNullPointerException().isThrownBy(call::run).withMessageContaining("key"));
    assertThatNullPointerException()
        .isThrownBy(() -> cache.put("a", null))
        .withMessageContaining("value");
    assertThat(cache.size()).isZero();
  }

  @Test
  void aNegativeWeightRefusesTheValueAndEndsTheOldOne() {
    var cache = build(builder().maxWeight(9).weigher((key, value) -> Long.parseLong(value)));
    cache.put("a", "1");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> cache.put("a", "-1"))
        .withMessageContaining("weigher")
        .withMessageContaining("-1 is negative");
    assertThat(removals).containsExactly("a=1 REPLACED", "a=-1 REFUSED");
    assertThat(cache.stats().callbackFailures()).isEqualTo(1);
  }

  @Test
  void aFailingExpiryIsNamed() {
    var cache = build(builder().expiry((key, value) -> Duration.parse(value)));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> cache.putIfAbsent("a", "soon"))
        .withMessageContaining("expiry");
    assertThat(removals).containsExactly("a=soon REFUSED");
    assertThat(cache.access().ttlFor("a", "soon")).isZero();
  }

  @Test
  void aLoadedValueThatCannotBeWeighedStillReachesItsCaller() {
    var cache = build(builder().maxWeight(9).weigher((key, value) -> Long.parseLong(value)));

    assertThat(cache.get("a", key -> "heavy")).isEqualTo("heavy");
    assertThat(cache.size()).isZero();
    assertThat(cache.stats().callbackFailures()).isEqualTo(1);
  }

  @Test
  void settingsOutOfRangeAreRefused() {
    List<Runnable> calls =
        List.of(
            () -> builder().maxEntries(-2),
            () -> builder().ttlJitter(1.1),
            () -> builder().ttlJitter(-0.1),
            () -> builder().ttlJitter(Double.NaN),
            () -> builder().prefetchConcurrency(-1),
            () -> builder().staleIfError(MINUTE.negated()),
            () -> build(builder()).resize(-2));

    calls.forEach(call -> assertThatIllegalArgumentException().isThrownBy(call::run));
  }

  @Test
  void aWeigherAndAWeightBoundNeedEachOther() {
    assertThatIllegalStateException().isThrownBy(builder().maxWeight(1)::build);
    assertThatIllegalStateException().isThrownBy(builder().weigher((key, value) -> 1)::build);
  }

  @ParameterizedTest
  @EnumSource
  void comparableKeysWithOneHashCodeStayCheap(Policy policy) {
    int count = 20_000;
    var cache = build(Larder.<Colliding, Integer>builder().maxEntries(count / 2).policy(policy));
    AtomicLong comparisons = new AtomicLong();
    for (int i = 0; i < count; i++) {
      cache.put(new Colliding(i, comparisons), -1);
      cache.put(new Colliding(i, comparisons), i);
      assertThat(cache.get(new Colliding(i, comparisons))).isEqualTo(i);
    }

    assertThat(comparisons.get() / count).isLessThan(600);
    assertThat(cache.size()).isEqualTo(count / 2);
    cache.keys().forEach(key -> assertThat(cache.remove(key)).isTrue());
    assertThat(cache.size()).isZero();
  }

  private record Colliding(int id, AtomicLong comparisons) implements Comparable<Colliding> {
    @Override
    public int hashCode() {
      return 7;
    }

    @Override
    public boolean equals(Object other) {
      return compareTo((Colliding) other) == 0;
    }

    @Override
    public int compareTo(Colliding other) {
      comparisons.incrementAndGet();
      return Integer.compare(id, other.id);
    }
  }
}
