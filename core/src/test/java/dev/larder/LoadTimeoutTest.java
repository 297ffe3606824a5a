package dev.larder;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.Turns;
import dev.larder.internal.support.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fake clock says when a load is overdue, and the real one ends a wait that has begun. */
class LoadTimeoutTest extends CacheTestBase {
  private static final Duration BRIEF = Duration.ofMillis(50);
  private static final Duration HOUR = Duration.ofHours(1);

  private final Gate gate = new Gate();

  private Engine<String, String> withExpiredValue(Duration timeout) {
    var cache = build(builder().ttl(MINUTE).staleIfError(HOUR).loadTimeout(timeout));
    cache.put("k", "old");
    pass(MINUTE);
    return cache;
  }

  private Caller<String> hungLoad(Larder<String, String> cache, Gate gate, String value) {
    Caller<String> caller = new Caller<>(() -> cache.get("k", gate.loaderOf(value)));
    gate.awaitArrival();
    return caller;
  }

  @Test
  void aWaiterGetsAnExceptionThatNamesTheCacheAndTheLoaderGoesOn() throws Exception {
    var cache =
        build(
            new EngineBuilder<String, String>()
                .name("prices")
                .loadTimeout(BRIEF)
                .timeSource(() -> 0));
    Caller<String> loader = hungLoad(cache, gate, "late");

    assertThatThrownBy(() -> cache.get("k", notCalled()))
        .isInstanceOf(LoadTimeoutException.class)
        .hasMessage("Cache 'prices': no value came within its load-timeout of 50 ms");
    assertThat(cache.stats().loadTimeouts()).isOne();
    assertThat(cache.upkeep().vitals().troubles()).singleElement().asString().contains("timeout");

    gate.open();
    assertThat(loader.get()).isEqualTo("late");
    assertThat(cache.peek("k")).isEqualTo("late");
  }

  @Test
  void afterATimeoutOneCallerTriesAgainAndTheOthersGetTheOldValueAtOnce() throws Exception {
    var cache = withExpiredValue(BRIEF);
    hungLoad(cache, gate, "late");
    assertThat(cache.get("k", notCalled())).isEqualTo("old");
    pass(BRIEF);

    Gate second = new Gate();
    Caller<String> retry = hungLoad(cache, second, "new");
    assertThat(cache.get("k", notCalled())).isEqualTo("old");
    assertThat(cache.getAsync("k", notCalled())).isCompletedWithValue("old");
    assertThat(cache.stats().loadTimeouts()).isOne();

    second.open();
    assertThat(retry.get()).isEqualTo("new");
    gate.open();
    eventually(() -> assertThat(removals).contains("k=late REFUSED"));
    assertThat(cache.peek("k")).isEqualTo("new");
  }

  @Test
  void lateValuesFillTheCacheInTheOrderInWhichTheirLoadsBegan() {
    var cache = build(builder().loadTimeout(MINUTE));
    List<CompletableFuture<String>> sources =
        Stream.generate(CompletableFuture<String>::new).limit(3).toList();
    for (CompletableFuture<String> source : sources) {
      cache.getAsync("k", key -> source);
      pass(MINUTE);
    }

    sources.get(1).complete("second");
    assertThat(cache.peek("k")).isEqualTo("second");
    sources.get(0).complete("first");
    assertThat(cache.peek("k")).isEqualTo("second");
    sources.get(2).complete("third");
    assertThat(cache.peek("k")).isEqualTo("third");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLateValueDoesNotUndoANewerAnswerThatThereIsNone(boolean byException) {
    var builder = builder().loadTimeout(MINUTE).staleIfErrorExcept(List.of(IOException.class));
    var cache = build(builder);
    CompletableFuture<String> hung = new CompletableFuture<>();
    cache.getAsync("k", key -> hung);
    pass(MINUTE);

    cache.getAsync(
        "k",
        key ->
            byException
                ? CompletableFuture.failedFuture(new IOException())
                : CompletableFuture.completedFuture(null));
    hung.complete("deleted since");

    assertThat(cache.peek("k")).isNull();
  }

  @Test
  void aLoadThatFailsBesideOneThatSucceededGetsThatOnesValue() {
    var cache = withExpiredValue(MINUTE);
    Fill<String> failing = cache.access().beginFill("k");
    cache.access().beginFill("k").complete("new", null, Tags.NONE);

    assertThat(failing.fail(new IOException()).value()).isEqualTo("new");
  }

  @Test
  void aStandInIsNotStoredByALoaderThatAsksForItsOwnKey() {
    var cache = withExpiredValue(MINUTE);

    assertThat(cache.get("k", key -> cache.get(key, failing(new IllegalStateException()))))
        .isEqualTo("old");
    assertThat(cache.peek("k")).isNull();
  }

  @Test
  void aSourceThatHasFailedIsTriedAgainWhileTheOldValueIsServed() throws Exception {
    var builder = builder().ttl(MINUTE).staleWhileRevalidate(HOUR).staleIfError(HOUR);
    var cache = build(builder.loadTimeout(Duration.ofSeconds(2)));
    cache.put("k", "old");
    pass(MINUTE);

    for (int attempt = 0; attempt < 3; attempt++) {
      assertThat(cache.access().getBeforeFill("k")).isNull();
      assertThat(cache.access().takeTurn("k").fill().fail(new IOException())).isNotNull();
      passSeconds(2);
    }
  }

  @Test
  void continuationsThatBlockDoNotHoldUpOtherTimeouts() {
    var cache = build(builder().loadTimeout(BRIEF));
    AtomicInteger timedOut = new AtomicInteger();
    Thread test = Thread.currentThread();
    for (int i = 0; i < 40; i++) {
      cache
          .getAsync("k" + i, key -> new CompletableFuture<>())
          .whenComplete(
              (value, failure) -> {
                timedOut.incrementAndGet();
                if (Thread.currentThread() != test) {
                  gate.pass();
                }
              });
    }

    await().atMost(20, SECONDS).until(() -> timedOut.get() == 40);
    gate.open();
  }

  @Test
  void anEvictVoidsAnOverdueLoadToo() {
    var cache = build(builder().loadTimeout(MINUTE));
    CompletableFuture<String> source = new CompletableFuture<>();
    cache.getAsync("k", key -> source);
    pass(MINUTE);
    cache.getAsync("k", key -> new CompletableFuture<>());

    cache.remove("k");
    source.complete("outdated");

    assertThat(cache.peek("k")).isNull();
  }

  @Test
  void aFutureIsNotAwaitedForLongerEither() throws Exception {
    var cache = withExpiredValue(BRIEF);

    assertThat(cache.getAsync("k", key -> new CompletableFuture<>()).get()).isEqualTo("old");
    assertThatThrownBy(cache.getAsync("other", key -> new CompletableFuture<>())::get)
        .hasCauseInstanceOf(LoadTimeoutException.class);
  }

  @Test
  void aLeaseTimesOutWithoutAStandInAndStillGetsTheLateValue() throws Exception {
    var cache = withExpiredValue(BRIEF);
    Caller<String> loader = hungLoad(cache, gate, "late");

    try (Lease<String> lease = cache.lease("k", notCalled())) {
      assertThatThrownBy(lease::get).isInstanceOf(LoadTimeoutException.class);
      gate.open();
      loader.get();
      assertThat(lease.get()).isEqualTo("late");
    }
  }

  @Test
  void anExceptionThatIsTheSourcesAnswerReachesTheCallerAndEndsTheEntry() {
    var builder = builder().ttl(MINUTE).staleIfError(HOUR);
    var cache = build(builder.staleIfErrorExcept(List.of(IllegalArgumentException.class)));
    cache.put("k", "old");
    pass(MINUTE);
    RuntimeException gone = new NumberFormatException("a subclass");

    assertThatThrownBy(() -> cache.get("k", failing(gone))).isSameAs(gone);
    assertThat(cache.size()).isZero();
  }

  @Test
  void aCallerWhoFetchesByItselfGetsTheOldValueForItsFailureAndSparesTheNextCallers() {
    var cache = withExpiredValue(MINUTE);
    assertThat(cache.access().getBeforeFill("k")).isNull();

    assertThat(cache.access().beginFill("k").fail(new IOException()).value()).isEqualTo("old");

    assertThat(cache.access().getBeforeFill("k").value()).isEqualTo("old");
    assertThat(cache.get("k")).isNull();
    passSeconds(1);
    assertThat(cache.access().getBeforeFill("k")).isNull();
  }

  @Test
  void anExpiredValueFromElsewhereStandsInAndLeavesTheFillValid() {
    var cache = build(builder().ttl(MINUTE).staleIfError(HOUR));
    Fill<String> failing = cache.access().beginFill("k");
    Fill<String> succeeding = cache.access().beginFill("k");

    failing.keepStale("copy", MINUTE.negated(), Tags.NONE);

    assertThat(cache.get("k")).isNull();
    assertThat(failing.fail(new IOException()).value()).isEqualTo("copy");
    assertThat(succeeding.complete("new", null, Tags.NONE)).isTrue();
  }

  @Test
  void anExpiredValueFromElsewhereDoesNotUndoTheAnswerThatThereIsNone() {
    var cache = withExpiredValue(MINUTE);
    Fill<String> earlier = cache.access().beginFill("k");
    passSeconds(1);
    Fill<String> later = cache.access().beginFill("k");

    earlier.completeEmpty();
    later.keepStale("copy", MINUTE.negated(), Tags.NONE);

    assertThat(later.fail(new IOException())).isNull();
  }

  @Test
  void aCallerWhoWaitedForAnothersTurnGetsItsValueOrElseFetchesByItself() throws Exception {
    var cache = build(builder().loadTimeout(HOUR));
    Fill<String> stored = cache.access().takeTurn("a").fill();
    Fill<String> unstored = cache.access().takeTurn("b").fill();
    var served = new Caller<>(() -> cache.access().takeTurn("a"));
    var sentOn = new Caller<>(() -> cache.access().takeTurn("b"));
    eventually(
        () -> assertThat(Stream.of(served, sentOn)).allMatch(each -> Task.isWaiting(each.thread)));

    stored.complete("A", null, Tags.NONE);
    unstored.abandon();

    assertThat(served.get().entry().value()).isEqualTo("A");
    assertThat(sentOn.get().fill().complete("B", null, Tags.NONE)).isTrue();
  }

  @Test
  void aTurnThatHangsHoldsOneCallerForEachTimeout() throws Exception {
    var cache = withExpiredValue(BRIEF);
    Callable<Turns.Outcome<String>> call = () -> cache.access().takeTurn("k");
    assertThat(call.call().fill()).isNotNull();
    assertThat(new Caller<>(call).get().entry().value()).isEqualTo("old");
    pass(BRIEF);

    assertThat(call.call().fill()).isNotNull();
    assertThat(new Caller<>(call).get().entry().value()).isEqualTo("old");
    assertThat(cache.stats().loadTimeouts()).isOne();
  }

  @Test
  void aCallerWithALoaderDoesNotTakeTheValueOfATurn() throws Exception {
    var cache = build(builder().loadTimeout(HOUR));
    Fill<String> turn = cache.access().takeTurn("k").fill();

    assertThat(new Caller<>(() -> cache.get("k", key -> "own")).get()).isEqualTo("own");
    assertThat(turn.complete("older", null, Tags.NONE)).isFalse();
  }
}
