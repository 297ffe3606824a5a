package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StaleServingTest extends CacheTestBase {
  private static final RuntimeException DOWN = new IllegalStateException("down");

  private Engine<String, String> justExpired(Larder.Builder<String, String> builder) {
    var cache = build(builder.ttl(MINUTE));
    cache.put("a", "old");
    pass(MINUTE);
    cache.upkeep().maintain();
    return cache;
  }

  @Test
  void oneLastReadGetsTheValueAndDropsIt() {
    var cache = justExpired(builder().serveStaleOnce(MINUTE));

    assertThat(cache.get("a")).isEqualTo("old");
    assertThat(cache.get("a")).isNull();
    assertThat(removals).containsExactly("a=old EXPIRED");
    assertThat(cache.stats().staleHits()).isEqualTo(1);
  }

  @Test
  void theLastReadersValueIsNotClosedAlsoAfterIdling() {
    var cache =
        build(
            this.<Resource>builderOf()
                .timeToIdle(MINUTE)
                .serveStaleOnce(MINUTE)
                .closeOnRemoval(true));
    cache.put("a", new Resource());
    pass(MINUTE);

    assertThat(cache.get("a", notCalled()).closed).isZero();
  }

  @Test
  void anEntryLeavesWithItsLastWindow() {
    var cache = justExpired(builder().serveStaleOnce(Duration.ofSeconds(5)).staleIfError(MINUTE));
    passSeconds(59);
    cache.upkeep().maintain();
    assertThat(cache.get("a")).isNull();
    assertThat(cache.size()).isEqualTo(1);

    passSeconds(1);
    cache.upkeep().maintain();
    assertThat(cache.size()).isZero();
  }

  @Test
  void oneCallerReloadsWhileTheOthersGetTheOldValue() throws Exception {
    var cache = justExpired(builder().staleWhileRevalidate(MINUTE));
    Gate gate = new Gate();
    var reloader = new Caller<>(() -> cache.get("a", gate.loaderOf("new")));
    gate.awaitArrival();

    assertThat(cache.get("a", notCalled())).isEqualTo("old");
    assertThat(cache.getAsync("a", notCalled())).isCompletedWithValue("old");
    assertThat(cache.get("a")).isEqualTo("old");
    gate.open();
    assertThat(reloader.get()).isEqualTo("new");
    assertThat(cache.get("a")).isEqualTo("new");
  }

  @Test
  void anotherCallerTakesOverFromOneThatNeverStores() {
    var cache = justExpired(builder().staleWhileRevalidate(MINUTE));
    assertThat(cache.get("a")).isNull();
    passSeconds(1);
    assertThat(cache.get("a")).isEqualTo("old");

    passSeconds(1);
    assertThat(cache.get("a")).isNull();
    assertThat(cache.get("a")).isEqualTo("old");
  }

  @Test
  void aQueuedPrefetchIsNoReloadUntilACallerStartsIt() {
    var cache = justExpired(builder().staleWhileRevalidate(MINUTE).prefetchConcurrency(0));
    cache.prefetch("a", key -> "new");

    assertThat(cache.get("a", notCalled())).isEqualTo("new");
  }

  @Test
  void aFailedReloadReachesItsCallerAndTheNextTriesAgain() {
    var cache = justExpired(builder().staleWhileRevalidate(MINUTE));

    assertThatThrownBy(() -> cache.get("a", failing(DOWN))).isSameAs(DOWN);
    assertThat(cache.get("a", key -> "new")).isEqualTo("new");
  }

  @Test
  void theOldValueStandsInForFailuresAndRetriesBackOff() {
    var cache = justExpired(builder().staleIfError(MINUTE));
    List<Long> triedAtMillis = new ArrayList<>();
    for (long millis = 0; millis < 60_000; millis += 50, pass(Duration.ofMillis(50))) {
      long now = millis;
      String value =
          cache.get(
              "a",
              key -> {
                triedAtMillis.add(now);
                throw DOWN;
              });
      assertThat(value).isEqualTo("old");
    }

    assertThat(triedAtMillis)
        .containsExactly(0L, 250L, 750L, 1750L, 3750L, 7750L, 15_750L, 30_750L, 45_750L);
    assertThat(cache.stats().staleOnError()).isEqualTo(9);
    assertThatThrownBy(() -> cache.get("a", failing(DOWN))).isSameAs(DOWN);
  }

  @Test
  void aReloadThatFindsNothingEndsTheOldValueInBothWindows() {
    var cache = build(builder().ttl(MINUTE).staleWhileRevalidate(MINUTE).staleIfError(MINUTE));
    putAll(cache, "a", "b");
    pass(MINUTE);

    assertThat(cache.get("a", key -> null)).isNull();
    assertThat(cache.getAsync("b", key -> CompletableFuture.completedFuture(null)))
        .isCompletedWithValue(null);

    assertThat(removals).containsExactly("a=A EXPIRED", "b=B EXPIRED");
    assertThatThrownBy(() -> cache.get("a", failing(new IllegalStateException("down"))))
        .hasMessage("down");
    assertThat(Stream.of("b", "b").map(cache::get)).containsOnlyNulls();
  }

  @Test
  void aValueEvictedDuringTheLoadDoesNotStandIn() {
    var cache = justExpired(builder().staleIfError(MINUTE));
    Function<String, String> evicting = key -> String.valueOf(cache.remove(key));

    assertThatThrownBy(() -> cache.get("a", evicting.andThen(failing(DOWN)))).isSameAs(DOWN);
  }

  @Test
  void nothingStandsInForAnErrorOrAPlainMiss() {
    var cache = justExpired(builder().staleIfError(MINUTE));

    assertThatThrownBy(() -> cache.get("a", notCalled())).isInstanceOf(AssertionError.class);
    assertThat(cache.get("a")).isNull();
  }

  @Test
  void anIdleEntryIsNotKeptForReloading() {
    var cache = justExpired(builder().timeToIdle(Duration.ofSeconds(30)).staleIfError(MINUTE));

    assertThat(cache.size()).isZero();
  }

  @Test
  void aCacheThatIsNotServingHidesFreshAndStaleAlike() {
    var cache = justExpired(builder().serveStaleOnce(MINUTE).staleIfError(MINUTE));
    cache.put("b", "B", Duration.ofSeconds(Long.MAX_VALUE));
    cache.changes().setServing(false);

    assertThat(cache.get("b")).isNull();
    assertThat(cache.peek("b")).isNull();
    assertThat(cache.lease("b")).isNull();
    assertThatThrownBy(() -> cache.get("a", failing(DOWN))).isSameAs(DOWN);
    cache.changes().setServing(true);
    assertThat(cache.get("b")).isEqualTo("B");
  }

  @Test
  void aStaleReadIsAHitThatPromotesAndRestartsTheTimeToIdle() {
    var cache =
        justExpired(builder().staleWhileRevalidate(MINUTE).timeToIdle(Duration.ofSeconds(61)));
    putAll(cache, "b");
    assertThat(cache.get("a")).as("the one to reload").isNull();

    assertThat(cache.get("a")).isEqualTo("old");

    assertThat(cache.stats().hits()).isOne();
    var hottest = cache.contents().page(true, 0, 1).get(0);
    assertThat(hottest.key()).isEqualTo("a");
    assertThat(hottest.idleLeft()).isEqualTo(Duration.ofSeconds(61));
  }

  @Test
  void aShortWindowIsClaimedForHalfOfIt() {
    var cache = justExpired(builder().staleWhileRevalidate(Duration.ofSeconds(2)));
    assertThat(cache.get("a")).isNull();
    pass(Duration.ofMillis(999));
    assertThat(cache.get("a")).isEqualTo("old");

    pass(Duration.ofMillis(1));
    assertThat(cache.get("a")).isNull();
  }
}
