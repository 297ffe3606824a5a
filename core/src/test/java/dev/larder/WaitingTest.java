package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.entry.Tags;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Callers that wait for a load are woken, whatever the others who wait for it do. */
class WaitingTest extends CacheTestBase {

  @Test
  void aContinuationThatWaitsForABlockedCallerDoesNotKeepItAsleep() throws Exception {
    var cache = build(builder());
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> continued =
        cache.getAsync("user", key -> source).thenApply(user -> cache.get("page", notCalled()));
    Caller<String> page =
        new Caller<>(() -> cache.get("page", key -> cache.get("user", notCalled()) + "'s"))
            .waiting();

    source.complete("Ann");

    assertThat(page.get()).isEqualTo("Ann's");
    assertThat(continued).isCompletedWithValue("Ann's");
  }

  @Test
  void anInsertHookMayAskForItsKeyWhileTheAsynchronousLoaderIsStillReturning() throws Exception {
    Gate gate = new Gate();
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    Hooks<String, String> asking =
        new Hooks<>() {
          @Override
          public void onInsert(String key, String value) {
            gate.pass();
            removals.add(self.get().get(key, same -> "inner"));
          }
        };
    var cache = build(builder().hooks(asking));
    self.set(cache);

    CompletableFuture<String> result =
        cache
            .access()
            .loadAsync(
                "k",
                fill -> {
                  new Caller<>(() -> fill.complete("v", null, Tags.NONE));
                  gate.awaitArrival();
                  return new CompletableFuture<>();
                });
    gate.open();

    assertThat(result.get()).isEqualTo("v");
    assertThat(removals).containsExactly("inner");
  }

  @Test
  void aPrefetchThatThrowsLeavesNoLease() {
    AtomicInteger readings = new AtomicInteger(Integer.MIN_VALUE);
    var cache = build(builder().timeSource(() -> 1 / (readings.incrementAndGet() == 2 ? 0 : 1)));
    readings.set(0);

    assertThatThrownBy(() -> cache.prefetch("k", key -> "v"))
        .isInstanceOf(ArithmeticException.class);
    assertThat(cache.get("k", notCalled())).isEqualTo("v");
    assertThat(cache.stats().leasedEntries()).isZero();
  }
}
