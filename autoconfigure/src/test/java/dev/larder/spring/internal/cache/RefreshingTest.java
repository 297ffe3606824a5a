package dev.larder.spring.internal.cache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.LarderCustomizer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.util.TestPropertyValues;

class RefreshingTest extends CachingTest {
  private final Queue<Runnable> reloads = new ArrayDeque<>();

  /** Leaves the old value due for a refresh, and a new one in the source. */
  private void startDue(Style style, String... more) {
    context.registerBean(
        "heldReloads",
        LarderCustomizer.class,
        () -> (name, builder) -> builder.refreshExecutor(reloads::add));
    start(
        Stream.concat(Stream.of("ttl=1m", "refresh-after=50%"), Stream.of(more))
            .toArray(String[]::new));
    style.get(books, KEY);
    source.set("new");
    pass(ofSeconds(31));
  }

  private void reload() {
    assertThat(reloads).hasSize(1);
    reloads.remove().run();
  }

  @ParameterizedTest
  @EnumSource
  void readersGetTheOldValueAtOnceAndStartOneReload(Style style) {
    checkOneReload(style);
  }

  @ParameterizedTest
  @EnumSource
  void soDoReadersWhoseHitsAreNotDirect(Style style) {
    TestPropertyValues.of("larder.direct-hits=false").applyTo(context);
    checkOneReload(style);
  }

  private void checkOneReload(Style style) {
    startDue(style);
    assertThat(reloads).as("nobody has read it").isEmpty();

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(style.get(books, KEY)).isEqualTo("old");
    reload();

    assertThat(style.get(books, KEY)).isEqualTo("new");
    assertThat(reloads).isEmpty();
    assertThat(source.reads).hasValue(2);
    assertThat(stats().hits()).as("the reload is no read").isEqualTo(3);
    assertThat(stats().misses()).isEqualTo(1);
    assertThat(stats().loads()).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "FUTURE_SYNC", "FLUX"})
  void aChangeVoidsTheReload(Style style) {
    startDue(style);
    style.get(books, KEY);
    source.row =
        () -> {
          books.evict(KEY);
          return "outdated";
        };

    reload();

    assertThat(source.reads).hasValue(2);
    assertThat(isCached()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC", "FUTURE", "MONO_SYNC"})
  void aFailureKeepsTheOldValueAndBacksOff(Style style) {
    startDue(style);
    source.failure = new IllegalStateException("down");
    style.get(books, KEY);
    reload();

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(reloads).isEmpty();
    assertThat(stats().loadFailures()).isEqualTo(1);

    source.failure = null;
    pass(ofSeconds(1));
    style.get(books, KEY);
    reload();
    assertThat(style.get(books, KEY)).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "MONO"})
  void aListedExceptionEndsTheEntry(Style style) {
    startDue(style, "stale-if-error-except=java.lang.IllegalArgumentException");
    source.failure = new IllegalArgumentException("gone");
    style.get(books, KEY);

    reload();

    assertThatThrownBy(() -> style.get(books, KEY)).isSameAs(source.failure);
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC", "MONO"})
  void anExpiredValueThatStandsInStartsNoReload(Style style) {
    startDue(style, "stale-if-error=1h");
    pass(ofSeconds(30));
    source.failure = new IllegalStateException("down");

    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(style.get(books, KEY)).isEqualTo("old");

    assertThat(reloads).isEmpty();
  }

  @Test
  void aResultThatUnlessRejectsEndsTheEntry() {
    startDue(Style.PLAIN);
    assertThat(books.vetoed(KEY)).isEqualTo("old");

    reload();

    assertThat(isCached()).isFalse();
  }

  @Test
  void anOptionalIsStoredAsItsValue() {
    startDue(Style.PLAIN);
    books.optional(KEY);

    reload();

    assertThat(cached()).isEqualTo("new");
  }

  @Test
  void otherAsynchronousTypesAreReloadedToo() {
    startDue(Style.PLAIN);
    books.stageInBoth(KEY);
    reload();
    assertThat(cached()).isEqualTo("new");

    pass(ofSeconds(31));
    books.flow(KEY);
    reload();
    assertThat(cached()).isEqualTo(List.of("new"));
  }

  @Test
  void onlyTheCacheThatHadTheHitIsFilled() {
    startDue(Style.PLAIN);
    books.inBoth(KEY);

    reload();

    assertThat(cached()).isEqualTo("new");
    assertThat(cache("shelf").getNativeCache().size()).isZero();
  }

  @Test
  void aMethodThatAlsoPutsIsNotRunOnceMore() {
    startDue(Style.PLAIN);

    books.readAndShelve(KEY);

    assertThat(reloads).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC", "MONO"})
  void aNestedCallUnderTheSameKeyDoesNotRenewTheOldValue(Style inner) {
    startDue(Style.PLAIN);
    books.syncFrom(KEY, () -> inner.get(books, KEY));

    reload();

    assertThat(cached()).isEqualTo("new");
  }

  @Test
  void aNestedCallUnderAnotherKeyIsAnOrdinaryOne() {
    startDue(Style.PLAIN);
    books.syncFrom(KEY, () -> "with " + books.sync("other"));

    reload();

    assertThat(cached()).isEqualTo("with new");
    assertThat(cache().getNativeCache().peek("other")).isEqualTo("new");
  }
}
