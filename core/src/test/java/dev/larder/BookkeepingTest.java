package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.InternalBuilder;
import dev.larder.internal.InternalLarder;
import dev.larder.internal.Loaded;
import dev.larder.internal.advice.SizeAdvisor;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** What the engine reports and keeps track of beside its entries. */
class BookkeepingTest extends CacheTestBase {

  @Test
  void removeAndClearTellWhetherThereWasAnything() {
    InternalLarder<String, String> cache = build(builder());
    putAll(cache, "a", "b");

    assertThat(cache.remove("a", null)).isTrue();
    assertThat(cache.remove("a", null)).isFalse();
    assertThat(cache.clear(null)).isTrue();
    assertThat(cache.clear(null)).isFalse();
  }

  @Test
  void aLoadWithACallableRunsOnlyOnAMiss() throws Exception {
    InternalLarder<String, String> cache = build(builder());

    assertThat(cache.load("a", () -> Loaded.of("first"))).isEqualTo("first");
    assertThat(cache.load("a", () -> Loaded.of("second"))).isEqualTo("first");
  }

  @Test
  void loadTimeIsTheTimeSpentInLoaders() {
    Larder<String, String> cache = build(builder());
    passSeconds(100);

    cache.get(
        "a",
        key -> {
          passSeconds(3);
          return "A";
        });

    assertThat(cache.stats().loadTime()).isEqualTo(Duration.ofSeconds(3));
  }

  @Test
  void everyComingAndGoingRaisesTheModificationCount() {
    InternalLarder<String, String> cache = build(builder());
    Runnable[] changes = {
      () -> cache.put("a", "A"),
      () -> cache.restore("b", "B", null, null, 0),
      () -> cache.remove("a"),
      cache::clear
    };

    for (Runnable change : changes) {
      long before = cache.modifications();
      change.run();
      assertThat(cache.modifications()).isGreaterThan(before);
    }
  }

  @Test
  void aRestoredEntryLeavesWhenItsTimeIsUp() {
    InternalLarder<String, String> cache = build(builder());
    cache.restore("a", "A", MINUTE, null, 0);

    passSeconds(62);
    cache.maintain();

    eventually(() -> assertThat(removals).containsExactly("a=A EXPIRED"));
  }

  @Test
  void aLeasedValueThatIsPutAgainDoesNotIdleOut() {
    InternalLarder<String, String> cache = build(builder().timeToIdle(MINUTE));
    String value = "A";
    cache.put("a", value);

    try (Lease<String> lease = cache.lease("a")) {
      cache.put("a", value);
      passSeconds(120);

      assertThat(cache.peek("a")).isSameAs(lease.get());
    }
  }

  @Test
  void aReleasedValueAsHeavyAsTheBoundStays() {
    Larder<String, String> cache = build(weighed(3));
    cache.put("a", "AAA");

    cache.lease("a").close();

    assertThat(cache.keys()).containsExactly("a");
  }

  @Test
  void aLoadThatIsVoidedHandsItsValueToItsCallerUnclosed() {
    Larder<String, Resource> cache = build(this.<Resource>builderOf().closeOnRemoval(true));

    Resource loaded =
        cache.get(
            "a",
            key -> {
              cache.remove(key);
              return new Resource();
            });

    assertThat(cache.stats().removals(RemovalCause.REFUSED)).isOne();
    assertThat(loaded.closed).isZero();
  }

  @Test
  void anObserverHearsTheTotalsWithoutBeingAsked() {
    SizeAdvisor advisor = new SizeAdvisor(100, Policy.LRU);
    Larder<String, String> cache =
        build(((InternalBuilder<String, String>) builder()).observer((bound, policy) -> advisor));
    cache.put("a", "A");

    for (int i = 0; i < 100; i++) {
      cache.get("a");
    }

    eventually(() -> assertThat(advisor.curve().points()).isNotEmpty());
  }

  @Test
  void evictionsAreThoseForSizeForAgeAndByTheEvicter() {
    InternalLarder<String, String> cache =
        build(builder().maxEntries(3).ttl(MINUTE).evicter(key -> true));
    putAll(cache, "a", "b", "c", "d");
    cache.lease("b").close();
    cache.remove("c");
    pass(MINUTE);
    cache.maintain();

    assertThat(cache.stats().evictions()).isEqualTo(3);
  }
}
