package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.EngineBuilder;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.store.EntryView;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExpiryTest extends CacheTestBase {

  @Test
  void aValueIsServedUntilItsDeadlineAndNotAtIt() {
    var cache = build(builder().ttl(MINUTE));
    putAll(cache, "a");
    pass(MINUTE.minusNanos(1));
    assertThat(cache.get("a")).isEqualTo("A");

    pass(Duration.ofNanos(1));
    assertThat(cache.get("a")).isNull();
    eventually(() -> assertThat(removals).containsExactly("a=A EXPIRED"));
  }

  @Test
  void aTtlOnThePutBeatsTheExpiryWhichBeatsTheCaches() {
    var cache =
        build(
            builder()
                .ttl(MINUTE)
                .expiry((key, value) -> key.equals("plain") ? null : Duration.ofSeconds(5)));
    putAll(cache, "plain", "own");
    cache.put("given", "G", Duration.ofHours(1));

    assertThat(cache.contents().export())
        .map(EntryView::ttlLeft)
        .containsExactly(Duration.ofHours(1), Duration.ofSeconds(5), MINUTE);
  }

  @Test
  void aWriteRestartsTheTtl() {
    var cache = build(builder().ttl(MINUTE));
    cache.put("a", "1");
    passSeconds(59);
    cache.put("a", "2");
    passSeconds(59);
    cache.upkeep().maintain();

    assertThat(cache.get("a")).isEqualTo("2");
  }

  @Test
  void aTtlOfZeroOrLessIsAlreadyExpired() {
    var cache = build(builder().maxEntries(2));
    putAll(cache, "a", "b");
    cache.put("a", "zero", Duration.ZERO);
    cache.put("c", "less", Duration.ofSeconds(Long.MIN_VALUE));

    assertThat(cache.keys()).containsExactly("b");
    assertThat(removals).containsExactly("a=A REPLACED", "a=zero EXPIRED", "c=less EXPIRED");
  }

  @Test
  void centuriesDoNotOverflow() {
    Duration centuries = Duration.ofDays(365 * 250);
    var cache = build(builder().ttl(centuries).timeToIdle(centuries).staleIfError(centuries));
    pass(Duration.ofDays(365 * 100));
    putAll(cache, "a");
    cache.put("b", "B", Duration.ofSeconds(Long.MAX_VALUE));
    pass(Duration.ofDays(365 * 100));
    cache.upkeep().maintain();

    assertThat(cache.keys()).containsExactly("b", "a");
  }

  @Test
  void jitterOnlyTakesOffUpToItsShare() {
    var cache = build(builder().ttl(Duration.ofSeconds(100)).ttlJitter(0.1));
    IntStream.range(0, 1000).forEach(i -> cache.put("k" + i, "v"));

    LongSummaryStatistics millis = new LongSummaryStatistics();
    cache.contents().export().forEach(entry -> millis.accept(entry.ttlLeft().toMillis()));
    assertThat(millis.getMin()).isBetween(90_000L, 91_000L);
    assertThat(millis.getMax()).isBetween(99_000L, 100_000L);
  }

  @Test
  void readsRestartTheTimeToIdleButPeeksDoNot() {
    var cache = build(builder().timeToIdle(MINUTE));
    putAll(cache, "read", "peeked");
    passSeconds(40);
    cache.get("read");
    cache.peek("peeked");
    passSeconds(40);
    cache.upkeep().maintain();
    assertThat(cache.size()).isEqualTo(1);
    assertThat(cache.keys()).containsExactly("read");

    passSeconds(20);
    cache.upkeep().maintain();
    assertThat(cache.size()).isZero();
  }

  @Test
  void useDoesNotOutlastTheTtl() {
    var cache = build(builder().timeToIdle(Duration.ofSeconds(40)).ttl(MINUTE));
    putAll(cache, "a");
    passSeconds(30);
    assertThat(cache.get("a")).isEqualTo("A");
    passSeconds(30);
    assertThat(cache.get("a")).isNull();
  }

  @Test
  void aSweepRemovesExactlyWhatIsDue() {
    var cache = build(builder().maxEntries(-1).hooks(null));
    Random random = new Random(1);
    int[] dueBySecond = new int[21];
    for (int i = 0; i < 50_000; i++) {
      int seconds = 1 + random.nextInt(20);
      dueBySecond[seconds]++;
      cache.put("k" + i, "v", Duration.ofSeconds(seconds));
    }
    for (int second = 1; second <= 20; second++) {
      passSeconds(1);
      long left = Arrays.stream(dueBySecond, second + 1, 21).sum();
      cache.upkeep().maintain();
      assertThat(cache.size()).isEqualTo(left);
    }
  }

  @Test
  void expiredEntriesLeaveWithoutTraffic() {
    var cache = build(builder());
    cache.put("a", "A", MINUTE);
    pass(MINUTE);

    eventually(() -> assertThat(removals).containsExactly("a=A EXPIRED"));
  }

  @Test
  void aSlowHookDoesNotHoldUpExpiry() {
    Gate gate = new Gate();
    var cache = build(builder().ttl(MINUTE).hooks(onRemoval((key, value, cause) -> gate.pass())));
    putAll(cache, "a");
    pass(MINUTE);
    gate.awaitArrival();
    putAll(cache, "b");
    pass(MINUTE);

    eventually(() -> assertThat(cache.size()).isZero());
    gate.open();
  }

  @Test
  void theSystemClockIsExactNearADeadline() {
    var cache = build(Larder.<String, String>builder());
    cache.put("first", "F", Duration.ofMillis(1));
    eventually(() -> assertThat(cache.size()).isZero());
    cache.put("far", "F", Duration.ofHours(1));
    cache.put("near", "N", Duration.ofMillis(5));
    long written = System.nanoTime();
    while (System.nanoTime() - written < 5_000_000) {
      Thread.onSpinWait();
    }

    assertThat(cache.get("near")).isNull();
    assertThat(cache.get("far")).isEqualTo("F");
  }

  @Test
  void whatRemovesAnExpiredEntryDoesNotChangeItsCause() {
    var cache = build(builder().ttl(MINUTE).staleIfError(MINUTE));
    putAll(cache, "a", "b");
    pass(MINUTE);

    assertThat(cache.remove("a")).isFalse();
    assertThat(cache.putIfAbsent("b", "new")).isNull();
    assertThat(removals).containsExactly("a=A EXPIRED", "b=B EXPIRED");
  }

  @Test
  void aCacheThatNobodyClosesCanBeCollected() {
    Larder<String, String> cache = Larder.<String, String>builder().ttl(Duration.ofDays(1)).build();
    cache.put("a", new String("value"));
    var value = new WeakReference<>(cache.get("a"));
    cache = null;

    eventually(
        () -> {
          System.gc();
          assertThat(value.refersTo(null)).isTrue();
        });
  }

  @Test
  void aSweepInTheBackgroundGoesOnPastItsFirstBatch() {
    var cache = build(builder().ttl(MINUTE).maxEntries(-1).hooks(null));
    IntStream.range(0, 50_000).forEach(i -> cache.put("k" + i, "v"));

    pass(MINUTE);

    eventually(() -> assertThat(cache.size()).isZero());
  }

  @Test
  void aClockOfOnesOwnIsReadOnEveryHitAlsoAfterATick() {
    AtomicLong time = new AtomicLong();
    try (var cache = builder().ttl(Duration.ofHours(1)).timeSource(time::get).build()) {
      putAll(cache, "a");
      cache.put("b", "B", MINUTE);
      time.addAndGet(MINUTE.toNanos());
      eventually(() -> assertThat(cache.size()).isOne());
      IntStream.range(0, 10_000).forEach(i -> cache.get("a"));

      time.addAndGet(Duration.ofHours(1).toNanos());

      assertThat(cache.get("a")).isNull();
    }
  }

  @Test
  void anObserverHearsTheTotalsWithoutBeingAsked() {
    SizeAdvisor advisor = new SizeAdvisor(100, Policy.LRU);
    Larder<String, String> cache =
        build(((EngineBuilder<String, String>) builder()).observer((bound, policy) -> advisor));
    cache.put("a", "A");

    for (int i = 0; i < 100; i++) {
      cache.get("a");
    }

    eventually(() -> assertThat(advisor.curve().points()).isNotEmpty());
  }
}
