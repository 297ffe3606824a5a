package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.EntryView;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class OrderTest extends CacheTestBase {

  @Test
  void theEntryUsedLongestAgoLeavesFirst() {
    var cache = build(builder().maxEntries(3));
    putAll(cache, "a", "b", "c");
    cache.get("a");
    putAll(cache, "d");

    assertThat(cache.keys()).containsExactly("d", "a", "c");
    assertThat(cache.values()).containsExactly("D", "A", "C");
    assertThat(removals).containsExactly("b=B SIZE");
  }

  @Test
  void callsOneAfterAnotherAreOrderedWhicheverThreadsMakeThem() throws Exception {
    var cache = build(builder());
    putAll(cache, "a", "b", "c", "d");
    for (String key : List.of("c", "a", "d", "b")) {
      new Caller<>(() -> cache.get(key)).get();
    }

    assertThat(cache.keys()).containsExactly("b", "d", "a", "c");
    assertThat(cache.stats().skippedPromotions()).isZero();
  }

  @Test
  void housekeepingNeverCostsALoneReaderAPromotion() throws Exception {
    var cache = build(builder().policy(Policy.LFU));
    putAll(cache, "a");
    AtomicBoolean reading = new AtomicBoolean(true);
    var housekeeping =
        new Caller<>(
            () -> {
              while (reading.get()) {
                cache.upkeep().maintain();
                cache.contents().export();
              }
              return null;
            });
    for (int i = 0; i < 1_000_000; i++) {
      cache.get("a");
    }
    reading.set(false);
    housekeeping.get();

    assertThat(cache.contents().export().iterator().next().frequency()).isEqualTo(1_000_001);
    assertThat(cache.stats().skippedPromotions()).isZero();
  }

  @Test
  void lookingChangesNeitherOrderNorStatisticsNorContents() {
    var cache = build(builder().serveStaleOnce(MINUTE));
    putAll(cache, "a", "b");
    cache.put("old", "OLD", Duration.ofSeconds(1));
    passSeconds(1);
    Stats before = cache.stats();

    assertThat(cache.peek("a")).isEqualTo("A");
    assertThat(cache.containsKey("a")).isTrue();
    assertThat(cache.peek("old")).isNull();
    assertThat(cache.containsKey("absent")).isFalse();
    assertThat(cache.keys()).containsExactly("b", "a");
    assertThat(cache.stats()).isEqualTo(before);
    assertThat(cache.size()).isEqualTo(3);
  }

  @Test
  void forEachMayChangeTheCache() {
    var cache = build(builder());
    putAll(cache, "a", "b");
    cache.forEach((key, value) -> cache.put(value, key));

    assertThat(cache.keys()).containsExactly("A", "B", "b", "a");
  }

  @Test
  void pagesRunFromEitherEndWithLeasedEntriesHottest() {
    var cache = build(weighed(100).ttl(MINUTE));
    putAll(cache, "a", "bb", "c", "d");
    cache.lease("bb").share();
    cache.lease("a");
    passSeconds(20);

    assertThat(cache.contents().page(true, 0, 9))
        .map(EntryView::key)
        .containsExactly("a", "bb", "d", "c");
    assertThat(cache.contents().page(false, 1, 2)).map(EntryView::key).containsExactly("d", "bb");
    assertThat(cache.contents().page(true, 4, 2)).isEmpty();
    assertThat(cache.contents().page(true, 1, 1))
        .containsExactly(
            new EntryView<>(
                "bb", "BB", 2, Duration.ofSeconds(40), null, 2, 0, "bb".hashCode(), Tags.NONE));
  }

  @Test
  void statisticsCountEachKindOfCall() {
    var cache = build(builder().maxEntries(1));
    assertThat(cache.stats().hitRatio()).isZero();
    putAll(cache, "a", "b");
    cache.get("a");
    cache.get("b");
    cache.get("b", notCalled());
    cache.get("b");
    cache.remove("b");

    Stats stats = cache.stats();
    assertThat(stats.hits()).isEqualTo(3);
    assertThat(stats.misses()).isEqualTo(1);
    assertThat(stats.hitRatio()).isEqualTo(0.75);
    assertThat(stats.puts()).isEqualTo(2);
    assertThat(stats.evictions()).isEqualTo(1);
    assertThat(stats.removals(RemovalCause.EXPLICIT)).isEqualTo(1);
  }
}
