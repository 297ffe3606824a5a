package dev.larder.spring.internal.cache;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.EnumSource.Mode.MATCH_ANY;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StaleServingTest extends CachingTest {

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
  void anotherCallerTakesOverFromOneWhoseResultWasVetoed() {
    startExpired(Style.PLAIN, "stale-while-revalidate");
    assertThat(books.vetoed(KEY)).isEqualTo("new");
    assertThat(books.plain(KEY)).isEqualTo("old");

    pass(ofSeconds(15));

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
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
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
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void valueEvictedDuringAFailingLoadDoesNotStandIn(Style style) {
    startExpired(style, "stale-if-error");
    Pause pause = source.pauseNextRead();
    Call<String> failing = startHeld(style, pause);

    books.evict(KEY);
    source.failure = new IllegalStateException("down");
    pause.resume();

    assertThatThrownBy(failing::result).isSameAs(source.failure);
  }

  @Test
  void noOldValueHidesAnError() {
    startExpired(Style.SYNC, "stale-if-error");
    Error error = new NoClassDefFoundError();
    source.row =
        () -> {
          throw error;
        };

    assertThatThrownBy(() -> books.sync(KEY)).isSameAs(error);
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITHOUT_SYNC)
  void withoutSyncTheCacheNeverSeesTheFailure(Style style) {
    startExpired(style, "stale-if-error");
    source.failure = new IllegalStateException("down");

    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);
  }
}
