package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RefreshTest extends CacheTestBase {
  private static final RuntimeException DOWN = new IllegalStateException("down");

  private final Deque<Runnable> reloads = new ArrayDeque<>();

  private Larder.Builder<String, String> refreshing() {
    return builder()
        .ttl(Duration.ofSeconds(100))
        .refreshAfter(Duration.ofSeconds(80))
        .refreshExecutor(reloads::add);
  }

  private Engine<String, String> due(Larder.Builder<String, String> builder) {
    var cache = build(builder);
    cache.put("k", "old");
    passSeconds(80);
    return cache;
  }

  @Test
  void anExpiredEntryIsLeftToItsCallers() {
    var cache = due(refreshing().staleIfError(Duration.ofHours(1)));
    var entry = cache.access().peekEntry("k");
    assertThat(cache.access().isDueForRefresh(entry)).isTrue();

    passSeconds(20);
    assertThat(cache.access().isDueForRefresh(entry)).isFalse();
  }

  @Test
  void theFirstLateReadReturnsAtOnceAndStartsOneReload() {
    var cache = build(refreshing());
    cache.put("k", "old");
    passSeconds(79);
    assertThat(cache.get("k", notCalled())).isEqualTo("old");
    assertThat(reloads).isEmpty();

    passSeconds(1);
    assertThat(cache.get("k", key -> "new")).isEqualTo("old");
    assertThat(cache.get("k", notCalled())).isEqualTo("old");
    assertThat(reloads).hasSize(1);
    reloads.remove().run();

    passSeconds(79);
    assertThat(cache.get("k", notCalled())).isEqualTo("new");
    assertThat(reloads).isEmpty();
    assertThat(removals).containsExactly("k=old REPLACED");
    assertThat(cache.stats().hits()).isEqualTo(4);
    assertThat(cache.stats().misses()).isZero();
    assertThat(cache.stats().refreshes()).isOne();
    assertThat(cache.stats().loads()).isOne();
  }

  @Test
  void aReadWithoutALoaderStartsNothingAndAnUnreadEntryExpires() {
    var cache = due(refreshing());

    assertThat(cache.get("k")).isEqualTo("old");
    passSeconds(20);

    assertThat(reloads).isEmpty();
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aShareFollowsEachEntrysOwnTtlAndARestoredEntryKeepsItsAge() {
    var cache = build(refreshing().refreshAfterShare(0.5).refreshExecutor(Runnable::run));
    cache.put("short", "old", Duration.ofSeconds(10));
    cache.put("usual", "old");
    cache.contents().restore("saved", "old", Duration.ofSeconds(55), null, 0, Tags.NONE);
    passSeconds(5);

    Stream.of("short", "usual", "saved").forEach(key -> cache.get(key, same -> "new"));

    assertThat(Stream.of("short", "usual", "saved").map(cache::peek))
        .containsExactly("new", "old", "new");
  }

  @Test
  void aChangeVoidsAReloadWhetherItIsQueuedOrRunning() {
    var cache = due(refreshing());
    cache.get("k", notCalled());
    cache.put("k", "written");
    reloads.remove().run();
    assertThat(cache.peek("k")).isEqualTo("written");

    passSeconds(80);
    cache.get("k", key -> cache.remove(key) + " and outdated");
    reloads.remove().run();
    assertThat(cache.peek("k")).isNull();
    assertThat(removals).endsWith("k=true and outdated REFUSED");
  }

  @Test
  void aFailureKeepsTheOldValueAndPutsTheNextTryOffEverLonger() {
    var cache = due(refreshing().refreshExecutor(Runnable::run));
    List<Integer> triedAt = new ArrayList<>();
    for (int quarter = 0; quarter < 20; quarter++) {
      int now = quarter;
      Function<String, String> failing =
          key -> {
            triedAt.add(now);
            throw DOWN;
          };
      assertThat(cache.get("k", failing)).isEqualTo("old");
      pass(Duration.ofMillis(250));
    }

    assertThat(triedAt).containsExactly(0, 1, 3, 7, 15);
    assertThat(cache.stats().refreshFailures()).isEqualTo(5);
    passSeconds(15);
    assertThatThrownBy(() -> cache.get("k", failing(DOWN))).isSameAs(DOWN);
  }

  @Test
  void aReloadThatLearnsThatTheValueIsNoMoreEndsTheEntry() {
    var cache = due(refreshing().staleIfErrorExcept(List.of(IllegalStateException.class)));
    cache.get("k", failing(DOWN));
    reloads.remove().run();
    assertThat(cache.peek("k")).isNull();

    cache.put("k", "old");
    passSeconds(80);
    cache.get("k", key -> null);
    reloads.remove().run();
    assertThat(cache.peek("k")).isNull();
  }

  @Test
  void aFutureIsRefreshedTooAndOneThatHangsIsOvertakenAfterTheTimeout() {
    var cache = due(refreshing().refreshExecutor(Runnable::run).loadTimeout(Duration.ofSeconds(5)));
    CompletableFuture<String> hung = new CompletableFuture<>();
    assertThat(cache.getAsync("k", key -> hung)).isCompletedWithValue("old");
    passSeconds(4);
    assertThat(cache.getAsync("k", notCalled())).isCompletedWithValue("old");
    passSeconds(1);

    cache.getAsync("k", key -> CompletableFuture.completedFuture("new"));
    hung.complete("late");

    assertThat(cache.peek("k")).isEqualTo("new");
  }

  @Test
  void aKeyWhoseSourceHangsHasTwoReloadsAtMostAndOneForEachTimeout() {
    var cache = due(refreshing().refreshExecutor(Runnable::run).loadTimeout(Duration.ofSeconds(2)));
    List<CompletableFuture<String>> sources = new ArrayList<>();
    Function<String, CompletableFuture<String>> hanging =
        key -> {
          sources.add(new CompletableFuture<>());
          return sources.get(sources.size() - 1);
        };
    for (int second = 0; second < 10; second++) {
      cache.getAsync("k", hanging);
      passSeconds(1);
    }
    assertThat(sources).hasSize(2);

    sources.get(0).completeExceptionally(DOWN);
    passSeconds(1);
    cache.getAsync("k", hanging);
    assertThat(sources).hasSize(2);
    passSeconds(1);
    cache.getAsync("k", hanging);
    assertThat(sources).hasSize(3);
  }

  @Test
  void aReloadThatOutlastsItsEntryDoesNotShutOutTheLoadAfterIt() {
    var cache = due(refreshing().refreshExecutor(Runnable::run));
    CompletableFuture<String> reload = new CompletableFuture<>();
    CompletableFuture<String> load = new CompletableFuture<>();
    cache.getAsync("k", key -> reload);
    pass(MINUTE);
    cache.getAsync("k", key -> load);

    reload.complete("a minute old");
    load.complete("new");

    assertThat(cache.peek("k")).isEqualTo("new");
  }

  @Test
  void aFullPoolSkipsTheReloadAndALaterReadTriesAgain() {
    Gate gate = new Gate();
    var cache = build(builder().ttl(MINUTE).refreshAfterShare(0.5));
    IntStream.range(0, 17).forEach(i -> cache.put("k" + i, "old"));
    passSeconds(30);

    IntStream.range(0, 17).forEach(i -> cache.get("k" + i, gate.loaderOf("new")));
    assertThat(cache.stats().skippedRefreshes()).isOne();
    assertThat(cache.upkeep().vitals().troubles()).singleElement().asString().contains("no thread");

    gate.open();
    eventually(() -> assertThat(cache.stats().refreshes()).isEqualTo(16));
    passSeconds(1);
    eventually(() -> assertThat(cache.get("k16", key -> "new")).isEqualTo("new"));
  }

  @Test
  void aValueThatNoCallerGetsIsClosedIfItIsRefusedAndALeaseKeepsTheOldOne() {
    var builder = this.<Resource>builderOf().closeOnRemoval(true).refreshAfter(MINUTE);
    var cache = build(builder.refreshExecutor(Runnable::run));
    Resource old = new Resource();
    Resource refused = new Resource();
    cache.put("k", old);
    pass(MINUTE);

    try (Lease<Resource> lease = cache.lease("k")) {
      cache.get("k", key -> cache.remove(key) ? refused : null);
      assertThat(refused.closed).isOne();
      assertThat(lease.get().closed).isZero();
    }
    assertThat(old.closed).isOne();
  }

  @Test
  void settingsThatCannotWorkAreRefused() {
    assertThatThrownBy(() -> builder().ttl(MINUTE).refreshAfter(MINUTE).build())
        .hasMessage("refreshAfter must be below the TTL of PT1M");
    assertThatThrownBy(() -> builder().refreshAfterShare(1))
        .hasMessageContaining("between 0 and 1");
    assertThatThrownBy(() -> builder().refreshAfter(Duration.ZERO))
        .hasMessageContaining("above zero");
    assertThatThrownBy(() -> builder().loadTimeout(Duration.ZERO))
        .hasMessageContaining("above zero");
  }
}
