package dev.larder.spring.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.RemovalCause;
import dev.larder.internal.store.ChangeListener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class NoResurrectionTest extends CachingTest {

  enum Change {
    EVICT(test -> test.books.evict(KEY)),
    CLEAR(test -> test.books.clear()),
    NATIVE_REMOVE(test -> test.cache().getNativeCache().remove(KEY)),
    UPDATE_THEN_EVICTION_FOR_SIZE(
        test -> {
          test.books.update(KEY, "new");
          test.books.update("other", "value");
        });

    final Consumer<CachingTest> action;

    Change(Consumer<CachingTest> action) {
      this.action = action;
    }
  }

  static Stream<Arguments> stylesAndChanges() {
    return Stream.of(Style.values())
        .flatMap(style -> Stream.of(Change.values()).map(change -> Arguments.of(style, change)));
  }

  @ParameterizedTest
  @MethodSource("stylesAndChanges")
  void loadThatAChangeOvertookIsNotStored(Style style, Change change) {
    start("max-entries=1");
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(style, pause);

    source.set("new");
    change.action.accept(this);
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(isCached()).isFalse();
    assertThat(style.get(books, KEY)).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void slowLoadDoesNotOverwriteAnUpdateAndIsDisposedOf(Style style) {
    List<RemovalCause> causes = new CopyOnWriteArrayList<>();
    onRemoval((value, cause) -> causes.add(cause));
    start("hooks=onRemoval");
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(style, pause);

    books.update(KEY, "new");
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(cached()).isEqualTo("new");
    assertThat(causes).containsExactly(RemovalCause.REFUSED);
  }

  @ParameterizedTest
  @EnumSource
  void callerAfterTheChangeDoesNotJoinTheOlderLoad(Style style) {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(style, pause);
    source.set("new");
    books.evict(KEY);

    assertThat(style.get(books, KEY)).isEqualTo("new");
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(style.get(books, KEY)).isEqualTo("new");
    assertThat(source.reads).hasValue(2);
  }

  @ParameterizedTest
  @EnumSource
  void changesToOtherKeysVoidNothing(Style style) {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(style, pause);

    for (int i = 0; i < 2_000; i++) {
      cache().put(i, "value");
      cache().evict(i);
    }
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(isCached()).isTrue();
  }

  @Test
  void missesThatNeverFillDoNotHoldUpLaterOnes() {
    start();
    for (int i = 0; i < 12_000; i++) {
      cache().misses.begin(i);
    }
    books.vetoed(KEY);
    assertThat(isCached()).isFalse();

    books.plain(KEY);

    assertThat(cached()).isEqualTo("old");
  }

  @Test
  void callsThatStoreNothingDoNotCrowdOutASlowOne() {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(Style.PLAIN, pause);

    for (int i = 0; i < 12_000; i++) {
      books.vetoed("key " + i);
    }
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(cache().getNativeCache().keys()).containsExactly(KEY);
  }

  @Test
  void eachNamedCacheJudgesItsOwnFill() {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> slow = Call.onNewThread(() -> books.inBoth(KEY));
    pause.awaitReached();

    cache("shelf").evict(KEY);
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(cached()).isEqualTo("old");
    assertThat(cache("shelf").get(KEY)).isNull();
  }

  @Test
  void putBesideACacheableIsStillAChange() {
    start();
    Pause pause = source.pauseNextRead();
    Call<String> slow = Call.onNewThread(() -> books.readAndShelve(KEY));
    pause.awaitReached();

    books.evict(KEY);
    cache("shelf").evict("old");
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(isCached()).isFalse();
    assertThat(cache("shelf").get("old", String.class)).isEqualTo("old");
  }

  @Test
  void evictionBeforeTheLookupDoesNotVoidTheSameCallsFill() {
    start();
    books.plain(KEY);
    source.set("new");

    assertThat(books.refresh(KEY)).isEqualTo("new");
    assertThat(cached()).isEqualTo("new");
  }

  @Test
  void fillIsNoChange() {
    start();
    List<Object> changed = new CopyOnWriteArrayList<>();
    cache()
        .engine
        .changes()
        .addListener(
            new ChangeListener<>() {
              @Override
              public void removed(Object key) {
                changed.add(key);
              }

              @Override
              public void cleared() {
                changed.add("all");
              }
            });

    for (Style style : Style.values()) {
      style.get(books, style.name());
    }
    books.throughNamedManager("named");
    books.update("updated", "value");

    assertThat(changed).containsExactly("updated");
  }
}
