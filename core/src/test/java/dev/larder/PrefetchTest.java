package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.EngineBuilder;
import dev.larder.internal.support.Background;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PrefetchTest extends CacheTestBase {
  private final Gate gate = new Gate();

  @Test
  void loadsRunInOrderAndOnlyAsManyAtOnceAsAllowed() {
    var cache = build(builder().prefetchConcurrency(2));
    Gate second = new Gate();
    List<String> started = new CopyOnWriteArrayList<>();
    cache.prefetch("a", gate.loaderOf("A"));
    cache.prefetch("b", second.loaderOf("B"));
    Stream.of("c", "d").forEach(key -> cache.prefetch(key, k -> "" + started.add(k)).close());
    gate.awaitArrival();
    second.awaitArrival();
    assertThat(started).isEmpty();

    gate.open();
    eventually(() -> assertThat(cache.keys()).containsExactly("a", "d", "c"));
    second.open();
  }

  @Test
  void askingForAQueuedValueStartsItNow() throws Exception {
    var cache = build(builder().prefetchConcurrency(0));
    Function<String, String> where = key -> Thread.currentThread().getName();
    List<Lease<String>> leases =
        Stream.of("a", "b", "c", "d").map(key -> cache.prefetch(key, where)).toList();
    assertThat(cache.size()).isZero();

    String here = where.apply("");
    assertThat(leases.get(0).get()).isEqualTo(here);
    assertThat(cache.get("b", notCalled())).isEqualTo(here);
    cache.lease("c", notCalled());
    assertThat(cache.peek("c")).isEqualTo(here);
    assertThat(cache.getAsync("d", notCalled()).get()).startsWith("larder-prefetch");
  }

  @Test
  void aCachedValueIsLeasedWithoutALoad() {
    var cache = build(builder());
    putAll(cache, "a");

    assertThat(cache.prefetch("a", notCalled()).get()).isEqualTo("A");
  }

  @Test
  void aFailureIsThrownByTheLease() {
    var failure = new IllegalStateException("down");

    assertThatThrownBy(build(builder()).prefetch("a", failing(failure))::get).isSameAs(failure);
  }

  @Test
  void theQueueRefusesPastItsLimitAndDropsWhatNobodyCanAskFor() {
    var cache = build(builder().prefetchConcurrency(0));
    List<Lease<String>> leases =
        IntStream.range(0, 10_000).mapToObj(i -> cache.prefetch("k" + i, notCalled())).toList();

    assertThatThrownBy(() -> cache.prefetch("more", notCalled()))
        .isInstanceOf(RejectedExecutionException.class)
        .hasMessageContaining("10000");
    assertThat(cache.upkeep().vitals().troubles())
        .singleElement()
        .asString()
        .contains("prefetches are queued");
    leases.get(0).close();
    assertThat(cache.prefetch("k0", key -> "anew").get()).isEqualTo("anew");
  }

  @Test
  void closingCancelsQueuedAndRunningLoadsAndWakesTheirWaiters() {
    var cache = build(builder().prefetchConcurrency(1));
    Lease<String> done = cache.lease("done", String::toUpperCase);
    Lease<String> running =
        cache.prefetch(
            "running",
            key -> {
              assertThatIllegalStateException().isThrownBy(gate::pass).withMessage("interrupted");
              return "late";
            });
    Lease<String> queued = cache.prefetch("queued", notCalled());
    gate.awaitArrival();
    var waiter = new Caller<>(running::get).waiting();
    cache.close();

    assertThatThrownBy(waiter::get).hasCauseInstanceOf(CancellationException.class);
    assertThatThrownBy(queued::get).isInstanceOf(CancellationException.class);
    assertThatThrownBy(() -> cache.prefetch("a", notCalled()))
        .isInstanceOf(RejectedExecutionException.class);
    assertThat(done.get()).isEqualTo("DONE");
    eventually(() -> assertThat(removals).containsExactly("running=late REFUSED"));
  }

  @Test
  void aPrefetchAfterTheThreadsHaveEndedIsCancelled() {
    Background threads = new Background(getClass().getClassLoader());
    var cache = build(((EngineBuilder<String, String>) builder()).background(threads));
    threads.close();

    try (Lease<String> lease = cache.prefetch("a", notCalled())) {
      assertThatThrownBy(lease::get).isInstanceOf(CancellationException.class);
    }
    assertThat(cache.get("a", String::toUpperCase)).isEqualTo("A");
  }

  @Test
  void aLaneThatComesFreeTakesOneLoadAndNoMore() {
    var cache = build(builder().prefetchConcurrency(1));
    Gate second = new Gate();
    try (Lease<String> first = cache.prefetch("a", String::toUpperCase)) {
      eventually(() -> assertThat(cache.peek("a")).isEqualTo("A"));
      try (Lease<String> running = cache.prefetch("b", second.loaderOf("B"))) {
        second.awaitArrival();
        try (Lease<String> queued = cache.prefetch("c", key -> Thread.currentThread().getName())) {
          assertThat(queued.get()).isEqualTo(Thread.currentThread().getName());
        }
        second.open();
        assertThat(first.get() + running.get()).isEqualTo("AB");
      }
    }
  }
}
