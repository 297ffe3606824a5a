package dev.larder.spring.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.EnumSource.Mode.MATCH_ANY;

import dev.larder.RemovalCause;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AnnotatedLoadingTest extends CachingTest {

  @ParameterizedTest
  @EnumSource
  void secondCallIsAHitEvenForAnEmptyResult(Style style) {
    start();
    assertThat(style.get(books, KEY)).isEqualTo("old");
    source.set(null);
    assertThat(style.get(books, "empty")).isNull();
    source.set("new");

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(style.get(books, "empty")).isNull();
    assertThat(source.reads).hasValue(2);
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = "(?!FLUX).*")
  void nullIsReturnedButNotStoredIfSoConfigured(Style style) {
    start("cache-null-values=false");
    source.set(null);

    assertThat(style.get(books, KEY)).isNull();
    assertThat(isCached()).isFalse();
  }

  @Test
  void emptyOptionalIsAHit() {
    start();
    source.set(null);

    assertThat(books.optional(KEY)).isEmpty();
    assertThat(books.optional(KEY)).isEmpty();
    assertThat(source.reads).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void waitersShareOneLoadWhileOtherKeysGoAhead(Style style) {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> first = startHeld(style, pause);
    source.set("new");
    Call<String> waiter = style.start(books, KEY).awaitWaiting();

    assertThat(style.get(books, "other")).isEqualTo("new");
    pause.resume();

    assertThat(first.result()).isEqualTo("old");
    assertThat(waiter.result()).isEqualTo("old");
    assertThat(source.reads).hasValue(2);
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void waitersShareOneFailureWhichIsNotStored(Style style) {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> first = startHeld(style, pause);
    Call<String> waiter = style.start(books, KEY).awaitWaiting();
    source.failure = new IllegalStateException("down");
    pause.resume();

    assertThatThrownBy(first::result).isSameAs(source.failure);
    assertThatThrownBy(waiter::result).isSameAs(source.failure);
    source.failure = null;
    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(source.reads).hasValue(2);
  }

  @Test
  void callersGetTheMethodsOwnCheckedException() throws IOException {
    start();
    IOException failure = new IOException();

    assertThatThrownBy(() -> books.syncFailing(KEY, failure)).isSameAs(failure);
    assertThatThrownBy(books.futureFailingEarly(KEY, failure)::join).cause().isSameAs(failure);
  }

  @Test
  void interruptedWaiterLeavesWithoutHarmingTheRest() {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> first = startHeld(Style.SYNC, pause);
    Call<String> patient = Style.SYNC.start(books, KEY).awaitWaiting();
    Call<Boolean> impatient =
        Call.onNewThread(
            () -> {
              assertThatThrownBy(() -> books.sync(KEY))
                  .hasRootCauseInstanceOf(InterruptedException.class);
              return Thread.currentThread().isInterrupted();
            });

    impatient.awaitWaiting().thread().interrupt();

    assertThat(impatient.result()).isTrue();
    pause.resume();
    assertThat(first.result()).isEqualTo("old");
    assertThat(patient.result()).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = "(FUTURE|MONO|FLUX).*")
  void cancellingTheFirstCallerAffectsNoOther(Style style) {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> first = startHeld(style, pause);
    Call<String> second = style.start(books, KEY);

    first.future().cancel(true);
    pause.resume();

    assertThat(second.result()).isEqualTo("old");
    assertThat(isCached()).isTrue();
  }

  @Test
  void loaderMayAskForOtherKeysAndForItsOwn() {
    start();

    String value =
        books.syncFrom(KEY, () -> books.sync("other") + books.syncFrom(KEY, () -> " inner"));

    assertThat(value).isEqualTo("old inner");
    assertThat(cache().getNativeCache().peek("other")).isEqualTo("old");
  }

  @Test
  void twoThreadsThatLoadEachOthersKeysBothFinish() {
    start();
    Pause left = new Pause();
    Pause right = new Pause();
    Call<String> a = Call.onNewThread(() -> loadThrough("a", left, "b"));
    Call<String> b = Call.onNewThread(() -> loadThrough("b", right, "a"));
    left.awaitReached();
    right.awaitReached();

    left.resume();
    right.resume();

    assertThat(a.result()).isEqualTo("old");
    assertThat(b.result()).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource
  void missWaitsUntilTheRemovalHookHasWrittenTheValueBack(Style style) {
    Pause writing = new Pause();
    onRemoval(
        (value, cause) -> {
          if (cause == RemovalCause.SIZE && value.equals("unsaved")) {
            writing.block();
            source.set("unsaved");
          }
        });
    start("max-entries=1", "hooks=onRemoval");
    books.update(KEY, "unsaved");
    Call<String> evicting = Call.onNewThread(() -> books.update("other", "value"));
    writing.awaitReached();

    Call<String> reader = style.start(books, KEY).awaitWaiting();
    assertThat(source.reads).hasValue(0);
    writing.resume();

    assertThat(reader.result()).isEqualTo("unsaved");
    assertThat(evicting.result()).isEqualTo("value");
  }

  @Test
  void readThatGaveUpOnTheRemovalHookIsNotStored() {
    Pause writing = new Pause();
    onRemoval((value, cause) -> writing.block());
    start("hooks=onRemoval");
    books.update(KEY, "unsaved");
    Call<Boolean> evicting = Call.onNewThread(() -> cache().evictIfPresent(KEY));
    writing.awaitReached();
    Call<String> reader = Style.PLAIN.start(books, KEY).awaitWaiting();
    source.row = () -> Thread.interrupted() ? "old, interrupted" : "old";

    reader.thread().interrupt();

    assertThat(reader.result()).isEqualTo("old, interrupted");
    assertThat(isCached()).isFalse();
    writing.resume();
    assertThat(evicting.result()).isTrue();
  }

  private String loadThrough(String key, Pause pause, String otherKey) {
    return books.syncFrom(
        key,
        () -> {
          pause.block();
          return books.sync(otherKey);
        });
  }
}
