package dev.larder.spring.internal.cache;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.core.NestedExceptionUtils.getMostSpecificCause;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AnnotatedStaleServingTest extends CachingTest {

  /** Leaves the old value one second past its TTL, and a new one in the source. */
  private void startExpired(Style style, String window) {
    start("ttl=1m", window + "=10m");
    style.get(books, KEY);
    source.set("new");
    pass(ofSeconds(61));
  }

  @ParameterizedTest
  @EnumSource
  void oneCallerReloadsOnItsOwnThreadWhileTheOthersGetTheOldValue(Style style) {
    startExpired(style, "stale-while-revalidate");
    Pause pause = source.pauseNextRead();
    Call<String> reloading = startHeld(style, pause);

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(style.get(books, KEY)).isEqualTo("old");
    pause.resume();

    assertThat(reloading.result()).isEqualTo("new");
    assertThat(source.lastReader).isIn(reloading.thread(), Thread.currentThread());
    assertThat(style.get(books, KEY)).isEqualTo("new");
    assertThat(source.reads).hasValue(2);
    assertThat(stats().staleHits()).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void anotherCallerTakesOverFromOneThatFailed(Style style) {
    startExpired(style, "stale-while-revalidate");
    source.failure = new IllegalStateException("down");
    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);
    source.failure = null;

    pass(ofSeconds(15));

    assertThat(style.get(books, KEY)).isEqualTo("new");
  }

  @Test
  void aVetoedResultEndsTheOldValue() {
    startExpired(Style.PLAIN, "stale-while-revalidate");
    assertThat(books.vetoed(KEY)).isEqualTo("new");

    assertThat(books.plain(KEY)).isEqualTo("new");
    assertThat(cached()).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void evictedValueIsNotServedDuringItsReload(Style style) {
    startExpired(style, "stale-while-revalidate");
    Pause pause = source.pauseNextRead();
    Call<String> reloading = startHeld(style, pause);

    source.set("newer");
    books.evict(KEY);

    assertThat(style.get(books, KEY)).isEqualTo("newer");
    pause.resume();
    assertThat(reloading.result()).isEqualTo("new");
    assertThat(style.get(books, KEY)).isEqualTo("newer");
  }

  @ParameterizedTest
  @EnumSource
  void oldValueStandsInForFailuresUntilTheWindowEnds(Style style) {
    startExpired(style, "stale-if-error");
    source.failure = new IllegalStateException("down");

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(stats().staleOnError()).isEqualTo(1);
    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(source.reads).as("the retry backs off").hasValue(2);

    pass(ofMinutes(10));
    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);
  }

  @ParameterizedTest
  @EnumSource
  void valueEvictedDuringAFailingLoadDoesNotStandIn(Style style) {
    startExpired(style, "stale-if-error");
    Pause pause = source.pauseNextRead();
    Call<String> failing = startHeld(style, pause);

    books.evict(KEY);
    source.failure = new IllegalStateException("down");
    pause.resume();

    assertThatThrownBy(failing::result).isSameAs(source.failure);
  }

  @ParameterizedTest
  @EnumSource
  void noOldValueHidesAnError(Style style) {
    startExpired(style, "stale-if-error");
    Error error = new NoClassDefFoundError();
    source.row =
        () -> {
          throw error;
        };

    assertThatThrownBy(() -> style.get(books, KEY))
        .satisfies(thrown -> assertThat(getMostSpecificCause(thrown)).isSameAs(error));
  }

  @ParameterizedTest
  @EnumSource
  void aValueThatStandsInIsNotStoredAgain(Style style) {
    startExpired(style, "stale-if-error");
    source.failure = new IllegalStateException("down");
    assertThat(style.get(books, KEY)).isEqualTo("old");
    source.failure = null;

    pass(ofSeconds(1));

    assertThat(style.get(books, KEY)).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void aListedExceptionReachesTheCallerAndEndsTheOldValue(Style style) {
    start(
        "ttl=1m", "stale-if-error=10m", "stale-if-error-except=java.lang.IllegalArgumentException");
    style.get(books, KEY);
    pass(ofSeconds(61));

    source.failure = new NumberFormatException("gone");
    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);

    source.failure = new IllegalStateException("down");
    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);
  }

  @Test
  void anOptionalStandsInAsOne() {
    startExpired(Style.PLAIN, "stale-if-error");
    source.failure = new IllegalStateException("down");

    assertThat(books.optional(KEY)).contains("old");
  }

  @Test
  void anyOfAMethodsCachesCanStandInAndTheOthersStayEmpty() {
    startExpired(Style.PLAIN, "stale-if-error");
    source.failure = new IllegalStateException("down");

    assertThat(books.inBoth(KEY)).isEqualTo("old");
    assertThat(cache("shelf").getNativeCache().size()).isZero();
  }

  @Test
  void nothingStandsInForAMethodThatAlsoPuts() {
    startExpired(Style.PLAIN, "stale-if-error");
    source.failure = new IllegalStateException("down");

    assertThatThrownBy(() -> books.readAndShelve(KEY)).isSameAs(source.failure);
  }

  @Test
  void aRetryAfterAFailureWithNoOldValueIsStored() {
    start("ttl=1m", "stale-if-error=10m");
    source.failure = new IllegalStateException("down");

    assertThat(books.mono(KEY).doOnError(e -> source.failure = null).retry(1).block())
        .isEqualTo("old");
    assertThat(cached()).isEqualTo("old");
  }
}
