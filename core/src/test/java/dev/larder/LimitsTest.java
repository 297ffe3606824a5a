package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a cache keeps beside its entries has a limit, a gauge, and no more than linear cost. */
class LimitsTest extends CacheTestBase {

  /** A key as hash flooding makes them: comparable, and with the hash code of all the others. */
  private record Flooding(int number, LongAdder comparisons) implements Comparable<Flooding> {
    @Override
    public int hashCode() {
      return 7;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Flooding key && compareTo(key) == 0;
    }

    @Override
    public int compareTo(Flooding other) {
      comparisons.increment();
      return Integer.compare(number, other.number);
    }
  }

  @Test
  void theKeyOfAMissThatIsNeverFilledIsNotKept() {
    var cache = build(builder());
    String key = "k".repeat(10_000);
    WeakReference<String> watched = new WeakReference<>(key);
    cache.access().beginFill(key);
    assertThat(cache.upkeep().vitals().openFills()).isOne();

    key = null;
    eventually(
        () -> {
          System.gc();
          assertThat(watched.get()).isNull();
        });
  }

  @Test
  void loadsThatNeverEndAreForgottenOldestFirst() {
    var cache = build(builder());
    List<CompletableFuture<String>> sources = new ArrayList<>();
    List<CompletableFuture<String>> results = new ArrayList<>();
    for (int i = 0; i <= 100_000; i++) {
      CompletableFuture<String> source = new CompletableFuture<>();
      sources.add(source);
      results.add(cache.getAsync("k" + i, key -> source));
    }
    assertThat(cache.upkeep().vitals().runningLoads()).isEqualTo(100_000);
    assertThat(cache.upkeep().vitals().troubles()).singleElement().asString().contains("timeout");

    sources.get(0).complete("late");
    sources.get(1).complete("in time");
    assertThat(results.get(0)).isCompletedWithValue("late");
    assertThat(cache.keys()).containsExactly("k1");
  }

  @Test
  void leasesThatAreNeverClosedStayInTheGaugesPastTheirTtl() {
    var cache = build(weighed(10).ttl(MINUTE));
    for (int i = 0; i < 10_001; i++) {
      cache.lease("k" + i, key -> new String("abc"));
    }
    pass(MINUTE);
    cache.upkeep().maintain();

    assertThat(cache.size()).isZero();
    assertThat(cache.stats().leasedEntries()).isEqualTo(10_001);
    assertThat(cache.stats().leasedWeight()).isEqualTo(30_003);
    assertThat(cache.upkeep().vitals().troubles()).singleElement().asString().contains("leased");
  }

  @Test
  void leasesWaitOnceTenThousandCallsAreQueuedForTheEvicter() throws Exception {
    Gate gate = new Gate();
    Evicter<String> stuck =
        key -> {
          gate.pass();
          return false;
        };
    var cache = build(builder().evicter(stuck));
    putAll(cache, "a");
    Callable<Object> leaseOften =
        () -> {
          IntStream.range(0, 5_000).forEach(i -> cache.lease("a").close());
          return null;
        };
    Caller<Object> first = new Caller<>(leaseOften);
    gate.awaitArrival();
    Caller<Object> second = new Caller<>(leaseOften).waiting();

    assertThat(cache.upkeep().vitals().queuedEvicterCalls()).isBetween(10_001, 10_002);
    assertThat(cache.upkeep().vitals().troubles()).singleElement().asString().contains("evicter");
    gate.open();
    first.get();
    second.get();
    assertThat(cache.upkeep().vitals().queuedEvicterCalls()).isZero();
  }

  @Test
  void asynchronousCallersStartOnlySoManyPrefetchesOutOfTurn() throws Exception {
    Gate gate = new Gate();
    var cache = build(builder().prefetchConcurrency(1));
    List<CompletableFuture<String>> results = new ArrayList<>();
    for (int i = 0; i < 70; i++) {
      cache.prefetch("k" + i, gate.loaderOf("v")).close();
      results.add(cache.getAsync("k" + i, notCalled()));
    }

    assertThat(cache.upkeep().vitals().runningLoads()).isEqualTo(65);
    assertThat(cache.upkeep().vitals().queuedPrefetches()).isEqualTo(5);
    gate.open();
    assertThat(results.get(69).get()).isEqualTo("v");
  }

  @Test
  void keysWithOneHashCodeMakeNothingQuadratic() {
    int count = 10_000;
    LongAdder comparisons = new LongAdder();
    var cache =
        build(Larder.<Flooding, String>builder().hooks(new Hooks<>() {}).evicter(key -> false));
    List<Flooding> keys =
        IntStream.range(0, count).mapToObj(i -> new Flooding(i, comparisons)).toList();

    List<Fill<String>> fills = keys.stream().map(cache.access()::beginFill).toList();
    assertThat(fills).allMatch(fill -> fill.complete(new String("v"), null, Tags.NONE));
    keys.stream().map(cache::lease).toList().forEach(Lease::close);
    cache.clear();

    assertThat(cache.stats().removals(RemovalCause.EXPLICIT)).isEqualTo(count);
    assertThat(comparisons.sum()).isLessThan(1_000L * count);
  }
}
