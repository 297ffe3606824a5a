package dev.larder;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.support.Task;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Hooks that are slow or stuck cost their own cache's writers time, and nobody memory. */
class SlowHooksTest extends CacheTestBase {
  private final Gate gate = new Gate();
  private final Hooks<String, String> stuck = onRemoval((key, value, cause) -> gate.pass());

  @AfterEach
  void letTheHooksGo() {
    gate.open();
  }

  @Test
  void writersSlowToThePaceOfTheHookAndTheOperatorIsTold() throws Exception {
    var cache = build(builder().maxEntries(400).ttl(MINUTE).hooks(stuck));
    IntStream.range(0, 400).forEach(i -> cache.put("old" + i, "v"));
    pass(MINUTE);
    eventually(() -> assertThat(cache.upkeep().vitals().waitingDisposals()).isEqualTo(400));

    Caller<Object> writer = new Caller<>(() -> cache.putIfAbsent("new", "v"));
    eventually(() -> assertThat(cache.peek("new")).isEqualTo("v"));
    eventually(
        () ->
            assertThat(cache.upkeep().vitals().troubles())
                .singleElement()
                .asString()
                .contains("writers are slowed"));
    assertThat(writer).isNotDone();

    gate.open();
    writer.get();
    eventually(() -> assertThat(cache.upkeep().vitals().waitingDisposals()).isZero());
  }

  @Test
  void whatWaitsForASlowHookStaysWithinAQuarterOfTheBound() {
    Hooks<String, String> slow = onRemoval((key, value, cause) -> LockSupport.parkNanos(500_000));
    var cache = build(weighed(1_000).hooks(slow));
    long most = 0;
    for (int i = 0; i < 2_000; i++) {
      cache.put("k" + i, "ten chars.");
      // As expiry does, this leaves the hook to the background.
      cache.changes().discard("k" + i);
      most = Math.max(most, cache.upkeep().vitals().waitingDisposalWeight());
    }

    assertThat(most).isBetween(10L, 250L + 10);
  }

  @Test
  void aWriterIsSlowedByItsOwnKeysHookToo() {
    var cache = build(builder().maxEntries(100).hooks(stuck));
    cache.put("k", "first");
    cache.changes().discard("k");
    gate.awaitArrival();
    Caller<Object> writer =
        new Caller<>(
            () -> {
              for (int i = 0; i < 50_000; i++) {
                cache.put("k", "v" + i);
                cache.changes().discard("k");
              }
              return null;
            });

    eventually(() -> assertThat(Task.isWaiting(writer.thread) || writer.isDone()).isTrue());
    assertThat(cache.upkeep().vitals().waitingDisposals()).isLessThan(100);
    writer.thread.interrupt();
  }

  @Test
  void aWriterIsNotHeldForGoodByAHookThatNeedsItsLock() throws Exception {
    Object monitor = new Object();
    CompletableFuture<String> inHook = new CompletableFuture<>();
    RemovalHook<String> locking =
        (key, value, cause) -> {
          inHook.complete(key);
          synchronized (monitor) {
            removals.add(value);
          }
        };
    var cache = build(builder().maxEntries(100).hooks(onRemoval(locking)));
    IntStream.range(0, 30).forEach(i -> cache.put("k" + i, "old"));

    synchronized (monitor) {
      new Caller<>(() -> cache.access().clear());
      cache.put(inHook.get(), "a");
      cache.put(inHook.get(), "b");
    }

    eventually(() -> assertThat(removals).hasSize(31).contains("a"));
  }

  @Test
  void oneCachesStuckHooksDoNotStopAnothers() throws Exception {
    for (int number = 0; number < 3; number++) {
      var blocked = build(builder().ttl(MINUTE).hooks(stuck));
      IntStream.range(0, 10).forEach(i -> blocked.put("k" + i, "v"));
    }
    var other = build(builder().ttl(MINUTE.multipliedBy(2)));
    putAll(other, "a", "b");
    pass(MINUTE);
    gate.awaitArrival();
    pass(MINUTE);

    assertThat(
            other.getAsync("a", key -> CompletableFuture.completedFuture("new")).get(20, SECONDS))
        .isEqualTo("new");
    eventually(() -> assertThat(removals).containsExactlyInAnyOrder("a=A EXPIRED", "b=B EXPIRED"));
  }

  @Test
  void hooksMayAllWaitForLoadsOfKeysWhoseHooksAreStillDue() {
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    RemovalHook<String> loading =
        (key, value, cause) -> {
          if (key.startsWith("first")) {
            self.get().getAsync("then" + value, CompletableFuture::completedFuture).join();
          }
          removals.add(key);
        };
    self.set(build(builder().ttl(MINUTE).hooks(onRemoval(loading))));
    IntStream.range(0, 8).forEach(i -> self.get().put("first" + i, "" + i));
    IntStream.range(0, 8).forEach(i -> self.get().put("then" + i, "" + i));
    pass(MINUTE);

    eventually(() -> assertThat(removals).hasSize(16));
  }
}
