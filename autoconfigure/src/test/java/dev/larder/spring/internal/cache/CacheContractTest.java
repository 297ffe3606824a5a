package dev.larder.spring.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CyclicBarrier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.Cache.ValueWrapper;

class CacheContractTest extends CachingTest {

  @ParameterizedTest
  @ValueSource(strings = {"ttl=1h", "time-to-idle=1h"})
  void everyHitGetsTheSameWrapperWhichKeepsItsValue(String setting) {
    start(setting);
    assertThat(cache().get(KEY)).isNull();
    cache().put(KEY, "one");

    ValueWrapper hit = cache().get(KEY);
    assertThat(cache().get(KEY)).isSameAs(hit);
    cache().put(KEY, "two");

    assertThat(hit.get()).isEqualTo("one");
    assertThat(cache().get(KEY).get()).isEqualTo("two");
  }

  @Test
  void typedGetChecksTheType() {
    start();
    cache().put(KEY, 7);
    cache().put("nothing", null);

    assertThat(cache().get(KEY, Number.class)).isEqualTo(7);
    assertThat(cache().get(KEY, int.class)).isEqualTo(7);
    assertThat(cache().get(KEY, (Class<Object>) null)).isEqualTo(7);
    assertThat(cache().get("nothing", String.class)).isNull();
    assertThat(cache().get("absent", String.class)).isNull();
    assertThatIllegalStateException()
        .isThrownBy(() -> cache().get(KEY, String.class))
        .withMessage(
            "Cache 'books' holds a java.lang.Integer under this key, not a java.lang.String");
  }

  @Test
  void cachedNullIsAHitForEveryKindOfRead() {
    start();
    cache().put(KEY, null);

    assertThat(cache().get(KEY).get()).isNull();
    assertThat(cache().get(KEY, () -> "loaded")).isNull();
    assertThat(((ValueWrapper) cache().retrieve(KEY).join()).get()).isNull();
    assertThat(cache().retrieve(KEY, source::readAsync).join()).isNull();
    assertThat(cache().putIfAbsent(KEY, "other").get()).isNull();
    assertThat(cache().getNativeCache().keys()).containsExactly(KEY);
    assertThat(cache().getNativeCache().values()).isEmpty();
  }

  @Test
  void nullThatIsNotKeptStillEndsTheValueBeforeIt() {
    start("cache-null-values=false");
    cache().put(KEY, "one");
    assertThat(cache().putIfAbsent(KEY, null).get()).isEqualTo("one");

    cache().put(KEY, null);

    assertThat(cache().putIfAbsent(KEY, null)).isNull();
    assertThat(isCached()).isFalse();
  }

  @Test
  void oneOfManyConcurrentPutIfAbsentsWinsAndTheRestSeeIt() {
    start();
    Cache cache = cache();
    CyclicBarrier together = new CyclicBarrier(8);
    List<Call<ValueWrapper>> calls = new ArrayList<>();
    for (int i = 0; i < together.getParties(); i++) {
      int value = i;
      calls.add(
          Call.onNewThread(
              () -> {
                together.await();
                return cache.putIfAbsent(KEY, value);
              }));
    }

    assertThat(calls.stream().map(Call::result).filter(Objects::nonNull).map(ValueWrapper::get))
        .hasSize(7)
        .containsOnly(cached());
  }

  @Test
  void immediateRemovalsTellWhetherThereWasAnything() {
    start();
    cache().put(KEY, "one");
    cache().put("other", "two");

    assertThat(cache().evictIfPresent(KEY)).isTrue();
    assertThat(cache().evictIfPresent(KEY)).isFalse();
    assertThat(cache().invalidate()).isTrue();
    assertThat(cache().invalidate()).isFalse();
  }

  @Test
  void whatALoaderThrowsIsTheDirectCause() {
    start();
    Exception failure = new CompletionException(new IOException());

    assertThatExceptionOfType(ValueRetrievalException.class)
        .isThrownBy(
            () ->
                cache()
                    .get(
                        KEY,
                        () -> {
                          throw failure;
                        }))
        .satisfies(e -> assertThat(e.getCause()).isSameAs(failure))
        .satisfies(e -> assertThat(e.getKey()).isEqualTo(KEY));
    assertThat(isCached()).isFalse();
  }

  @Test
  void retrieveKnowsAMissAtOnceAndCountsEachReadOnce() {
    start();

    assertThat(cache().retrieve(KEY)).isNull();
    assertThat(cache().retrieve(KEY, source::readAsync)).isCompletedWithValue("old");
    assertThat(cache().retrieve(KEY, source::readAsync)).isCompletedWithValue("old");
    assertThat(cache().get("other", source::read)).isEqualTo("old");
    assertThat(cache().get("other", source::read)).isEqualTo("old");

    assertThat(stats().misses()).isEqualTo(3);
    assertThat(stats().hits()).isEqualTo(2);
    assertThat(stats().loads()).isEqualTo(2);
  }

  @Test
  void loaderWithoutAFutureFailsTheResultAndLeavesTheKeyUsable() {
    start();

    CompletableFuture<String> result = cache().retrieve(KEY, () -> null);

    assertThatNullPointerException()
        .isThrownBy(() -> Call.result(result))
        .withMessageContaining("instead of a future");
    assertThat(cache().retrieve(KEY, source::readAsync)).isCompletedWithValue("old");
  }

  @Test
  void nullKeysAreRefusedByName() {
    start();
    Cache cache = cache();
    List<ThrowingCallable> calls =
        List.of(
            () -> cache.get(null),
            () -> cache.get(null, String.class),
            () -> cache.get(null, source::read),
            () -> cache.retrieve(null),
            () -> cache.retrieve(null, source::readAsync),
            () -> cache.put(null, "value"),
            () -> cache.putIfAbsent(null, "value"),
            () -> cache.evict(null),
            () -> cache.evictIfPresent(null));

    assertThat(calls)
        .allSatisfy(
            call -> assertThatNullPointerException().isThrownBy(call).withMessageContaining("key"));
  }
}
