package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.Loaders;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LoadingTest extends CacheTestBase {
  private final Engine<String, String> cache = build(builder());
  private final Gate gate = new Gate();

  private Caller<String> heldLoad(String key, String value) {
    var caller = new Caller<>(() -> cache.get(key, gate.loaderOf(value)));
    gate.awaitArrival();
    return caller;
  }

  @Test
  void waitersShareOneResultAndOtherKeysDoNotWait() throws Exception {
    var leader = heldLoad("a", "A");
    var waiter = new Caller<>(() -> cache.get("a", notCalled())).waiting();
    assertThat(cache.get("b", String::toUpperCase)).isEqualTo("B");
    passSeconds(3);
    gate.open();

    assertThat(leader.get()).isEqualTo("A");
    assertThat(waiter.get()).isEqualTo("A");
    assertThat(cache.stats().loads()).isEqualTo(2);
    assertThat(cache.stats().misses()).isEqualTo(3);
    assertThat(cache.stats().loadTime()).isEqualTo(Duration.ofSeconds(3));
  }

  @Test
  void waitersShareOneFailureWhichIsNotStored() {
    var failure = new IllegalStateException("down");
    var leader = new Caller<>(() -> cache.get("a", gate.loaderOf("").andThen(failing(failure))));
    gate.awaitArrival();
    var waiter = new Caller<>(() -> cache.get("a", notCalled())).waiting();
    gate.open();

    assertThatThrownBy(leader::get).cause().isSameAs(failure);
    assertThatThrownBy(waiter::get).cause().isSameAs(failure);
    assertThat(cache.get("a", key -> "later")).isEqualTo("later");
    assertThat(cache.stats().loadFailures()).isEqualTo(1);
  }

  @Test
  void aNullResultIsNotStored() {
    assertThat(cache.get("a", key -> null)).isNull();
    assertThat(cache.containsKey("a")).isFalse();
  }

  @Test
  void anInterruptedWaiterLeavesAlone() throws Exception {
    var leader = heldLoad("a", "A");
    var staying = new Caller<>(() -> cache.get("a", notCalled())).waiting();
    var leaving =
        new Caller<>(
            () -> {
              assertThatThrownBy(() -> cache.get("a", notCalled()))
                  .hasCauseInstanceOf(InterruptedException.class);
              return Thread.currentThread().isInterrupted();
            });
    leaving.waiting().thread.interrupt();
    assertThat(leaving.get()).isTrue();
    gate.open();

    assertThat(List.of(leader.get(), staying.get())).containsOnly("A");
  }

  @Test
  void aLoaderMayLoadOtherKeysRecursively() {
    var numbers = build(Larder.<Integer, Long>builder());
    Function<Integer, Long> fibonacci =
        new Function<>() {
          @Override
          public Long apply(Integer n) {
            return n < 2 ? (long) n : numbers.get(n - 1, this) + numbers.get(n - 2, this);
          }
        };

    assertThat(numbers.get(80, fibonacci)).isEqualTo(23_416_728_348_467_685L);
    assertThat(numbers.stats().loads()).isEqualTo(81);
  }

  @Test
  void aLoaderThatAsksForItsOwnKeyRunsTheInnerLoaderDirectly() {
    assertThat(cache.get("a", key -> "outer " + cache.get("a", same -> "inner")))
        .isEqualTo("outer inner");
    assertThat(cache.peek("a")).isEqualTo("outer inner");
    assertThat(removals).isEmpty();
  }

  @Test
  void threadsThatLoadEachOthersKeysDoNotHangEvenAcrossCaches() throws Exception {
    var other = build(builder());
    var first =
        new Caller<>(
            () -> cache.get("a", gate.loaderOf("a").andThen(a -> a + other.get("b", key -> "b"))));
    gate.awaitArrival();
    var second =
        new Caller<>(() -> other.get("b", key -> "b" + cache.get("a", inner -> "a"))).waiting();
    gate.open();

    assertThat(first.get()).isEqualTo("ab");
    assertThat(second.get()).isEqualTo("bab");
  }

  enum Change {
    REMOVE(cache -> cache.remove("a")),
    CLEAR(Larder::clear),
    PUT_THEN_REMOVE(
        cache -> {
          cache.put("a", "put");
          cache.remove("a");
        }),
    EXPIRED_PUT(cache -> cache.put("a", "put", Duration.ZERO));

    final Consumer<Larder<String, String>> action;

    Change(Consumer<Larder<String, String>> action) {
      this.action = action;
    }
  }

  @ParameterizedTest
  @EnumSource
  void aChangeVoidsTheRunningLoadAndLaterCallersDoNotJoinIt(Change change) throws Exception {
    var slow = heldLoad("a", "old");
    change.action.accept(cache);
    assertThat(cache.get("a", key -> null)).isNull();
    gate.open();

    assertThat(slow.get()).isEqualTo("old");
    assertThat(cache.containsKey("a")).isFalse();
    assertThat(removals).containsOnlyOnce("a=old REFUSED");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeVoidsAFill(Change change) {
    Fill<String> fill = cache.access().beginFill("a");
    change.action.accept(cache);

    assertThat(fill.complete("old", null, Tags.NONE)).isFalse();
    assertThat(cache.containsKey("a")).isFalse();
  }

  @Test
  void aChangeLeavesOtherKeysLoadsAndFillsAlone() throws Exception {
    var slow = heldLoad("a", "A");
    Fill<String> fill = cache.access().beginFill("b");
    cache.remove("c");
    putAll(cache, "d");
    gate.open();
    slow.get();

    assertThat(fill.complete("B", null, Tags.NONE)).isTrue();
    assertThat(cache.keys()).containsExactly("b", "a", "d");
  }

  @Test
  void aFillLosesToAWriteThatCameJustBeforeItAndIsRefusedOnce() {
    putAll(cache, "a");
    Fill<String> fill = cache.access().beginFill("a");

    assertThat(fill.complete("old", null, Tags.NONE)).isFalse();
    assertThat(fill.complete("old", null, Tags.NONE)).isFalse();
    assertThat(removals).containsExactly("a=old REFUSED");
  }

  @Test
  void fillsThatNeverComeAreForgottenOldestFirst() {
    List<Fill<String>> fills =
        IntStream.rangeClosed(0, 10_000).mapToObj(i -> cache.access().beginFill("k" + i)).toList();

    assertThat(fills.get(0).complete("v", null, Tags.NONE)).isFalse();
    assertThat(fills.get(1).complete("v", null, Tags.NONE)).isTrue();
  }

  @Test
  void asynchronousCallersShareALoadAndCancelAlone() {
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> first = cache.getAsync("a", key -> source);
    CompletableFuture<String> second = cache.getAsync("a", notCalled());
    first.cancel(true);
    assertThat(second).isNotDone();
    source.complete("A");

    assertThat(second).isCompletedWithValue("A");
    assertThat(cache.getAsync("a", notCalled())).isCompletedWithValue("A");
  }

  @Test
  void anAsynchronousFailureArrivesUnwrappedHoweverItIsRaised() {
    var failure = new IllegalStateException("down");

    assertThat(cache.getAsync("a", failing(failure)).handle((value, e) -> e).join())
        .isSameAs(failure);
    assertThat(
            cache
                .getAsync("a", key -> CompletableFuture.failedFuture(failure))
                .handle((value, e) -> e)
                .join())
        .isSameAs(failure);
    assertThatThrownBy(cache.getAsync("a", key -> null)::join).hasMessageContaining("future");
    assertThat(cache.size()).isZero();
  }

  @Test
  void anAsynchronousLoaderMayAskForItsOwnKey() {
    assertThat(
            cache.getAsync(
                "a", key -> cache.getAsync("a", same -> CompletableFuture.completedFuture("A"))))
        .isCompletedWithValue("A");
  }

  @Test
  void aLoadAloneNeitherJoinsNorIsStored() throws Exception {
    var shared = heldLoad("a", "shared");

    assertThat(cache.access().loadAlone("a", fill -> "mine")).isEqualTo("mine");
    assertThat(
            cache.access().loadAloneAsync("b", fill -> CompletableFuture.completedFuture("mine")))
        .isCompletedWithValue("mine");
    gate.open();
    shared.get();
    assertThat(cache.values()).containsExactly("shared");
  }

  @Test
  void loadsWaitForTheirKeysRemovalHookWhichMayItselfLoad() throws Exception {
    AtomicReference<String> row = new AtomicReference<>("old");
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    RemovalHook<String> writeBack =
        (key, value, cause) -> {
          if (cause == RemovalCause.EXPLICIT) {
            gate.pass();
            row.set(value + " after " + self.get().get(key, same -> row.get()));
          }
        };
    var store = build(builder().hooks(onRemoval(writeBack)));
    self.set(store);
    store.put("a", "new");
    new Caller<>(() -> store.remove("a"));
    gate.awaitArrival();
    var reader = new Caller<>(() -> store.get("a", key -> row.get())).waiting();
    CompletableFuture<?> filler = store.access().beginFill("a").whenRemovalHookDone();
    assertThat(filler).isNotDone();
    gate.open();

    assertThat(reader.get()).isEqualTo("new after old");
    filler.get();
  }

  @Test
  void whatAHookLoadsForItsOwnKeyIsNotCached() {
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    self.set(
        build(
            builder()
                .hooks(
                    onRemoval(
                        (key, value, cause) -> removals.add(self.get().get(key, same -> "row"))))));
    putAll(self.get(), "a");
    self.get().remove("a");

    assertThat(removals).containsExactly("row");
    assertThat(self.get().containsKey("a")).isFalse();
  }

  @Test
  void aHookMayWaitForTheAsynchronousLoadOfAKeyRemovedWithItsOwn() {
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    RemovalHook<String> hook =
        (key, value, cause) -> {
          if (key.equals("a")) {
            self.get().getAsync("b", CompletableFuture::completedFuture).join();
          }
        };
    self.set(build(builder().hooks(onRemoval(hook))));
    putAll(self.get(), "a", "b");
    self.get().clear();

    assertThat(self.get().values()).containsExactly("b");
  }

  @Test
  void anExpiredValueReachesItsHookBeforeItsKeyIsLoaded() {
    cache.put("a", "old", MINUTE);
    pass(MINUTE);

    assertThat(cache.get("a", key -> removals.toString())).isEqualTo("[a=old EXPIRED]");
  }

  @Test
  void aLoaderThatIsHandedItsFillRunsOnlyOnAMiss() throws Exception {
    assertThat(cache.access().load("a", Loaders.of("a", key -> "first"))).isEqualTo("first");
    assertThat(cache.access().load("a", Loaders.of("a", key -> "second"))).isEqualTo("first");
  }

  @Test
  void loadTimeIsTheTimeSpentInLoaders() {
    passSeconds(100);

    cache.get(
        "a",
        key -> {
          passSeconds(3);
          return "A";
        });

    assertThat(cache.stats().loadTime()).isEqualTo(Duration.ofSeconds(3));
  }
}
