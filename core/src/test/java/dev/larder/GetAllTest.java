package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.BatchLoader;
import dev.larder.internal.load.Loaders;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GetAllTest extends CacheTestBase {
  private static final RuntimeException DOWN = new IllegalStateException("down");

  private final List<List<String>> asked = new CopyOnWriteArrayList<>();

  /** Gives each key but "none" its name and the number of the call. */
  private Map<String, String> source(Set<String> keys) {
    asked.add(List.copyOf(keys));
    Map<String, String> found = new HashMap<>();
    keys.forEach(key -> found.put(key, key + asked.size()));
    found.remove("none");
    return found;
  }

  private Function<Set<String>, Map<String, String>> after(Runnable action) {
    return keys -> {
      Map<String, String> found = source(keys);
      action.run();
      return found;
    };
  }

  private static Map<String, String> down(Set<String> keys) {
    throw DOWN;
  }

  @Test
  void loadsOnlyTheMissingKeysOnceAndAnswersInOrder() {
    Larder<String, String> cache = build(builder());
    putAll(cache, "b");

    assertThat(cache.getAll(List.of("c", "b", "none", "a", "c"), this::source))
        .containsExactly(entry("c", "c1"), entry("b", "B"), entry("a", "a1"));
    assertThat(cache.getAll(List.of("a", "c"), this::source)).containsOnlyKeys("a", "c");
    assertThat(cache.getAll(List.of(), this::source)).isEmpty();

    assertThat(asked).containsExactly(List.of("c", "none", "a"));
    assertThat(cache.keys()).containsExactlyInAnyOrder("a", "b", "c");
    assertThat(cache.stats())
        .extracting(Stats::hits, Stats::misses, Stats::loads)
        .containsExactly(3L, 3L, 1L);
  }

  @Test
  void ignoresWhatTheLoaderAddsOrDoesToItsKeys() {
    Larder<String, String> cache = build(builder());

    Map<String, String> answer =
        cache.getAll(
            List.of("a"),
            keys -> {
              keys.clear();
              return Map.of("a", "A", "extra", "E");
            });

    assertThat(answer).containsExactly(entry("a", "A"));
    assertThat(cache.keys()).containsExactly("a");
  }

  @Test
  void answersWithMoreKeysThanTheCacheHolds() {
    Larder<String, String> cache = build(builder().maxEntries(1));

    assertThat(cache.getAll(List.of("a", "b", "c"), this::source)).hasSize(3);
    assertThat(removals).containsExactly("a=a1 SIZE", "b=b1 SIZE");
  }

  @Test
  @SuppressWarnings("unchecked")
  void anOlderImplementationLoadsOneKeyAtATime() {
    Larder<String, String> cache = build(builder());
    InvocationHandler older =
        (proxy, method, args) ->
            method.isDefault()
                ? InvocationHandler.invokeDefault(proxy, method, args)
                : method.invoke(cache, args);
    var wrapper =
        (Larder<String, String>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Larder.class}, older);

    assertThat(wrapper.getAll(List.of("b", "none", "a", "b"), this::source))
        .containsExactly(entry("b", "b1"), entry("a", "a3"));
  }

  @Test
  void refusesNulls() {
    Larder<String, String> cache = build(builder());

    assertThatNullPointerException()
        .isThrownBy(() -> cache.getAll(Arrays.asList("a", null), this::source))
        .withMessage("A cache key must not be null");
    assertThatNullPointerException()
        .isThrownBy(() -> cache.getAll(List.of("a"), keys -> null))
        .withMessage("The loader returned null instead of a map");
    assertThat(cache.get("a", key -> "later")).isEqualTo("later");
  }

  @Test
  void overlappingCallersShareTheirCommonKeys() throws Exception {
    Larder<String, String> cache = build(builder());
    Gate gate = new Gate();
    var first = new Caller<>(() -> cache.getAll(List.of("a", "b"), after(gate::pass)));
    gate.awaitArrival();

    var second = new Caller<>(() -> cache.getAll(List.of("c", "b", "a"), this::source)).waiting();
    var single = new Caller<>(() -> cache.get("b", notCalled())).waiting();
    assertThat(cache.peek("c")).as("stored before the wait").isEqualTo("c2");
    gate.open();

    assertThat(first.get()).containsExactly(entry("a", "a1"), entry("b", "b1"));
    assertThat(second.get()).containsExactly(entry("c", "c2"), entry("b", "b1"), entry("a", "a1"));
    assertThat(single.get()).isEqualTo("b1");
    assertThat(asked).containsExactly(List.of("a", "b"), List.of("c"));
  }

  @Test
  void callersInAnyOrderLoadEachKeyOnce() throws Exception {
    Larder<String, String> cache = build(builder());
    List<Caller<?>> callers = new ArrayList<>();
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      callers.add(
          new Caller<>(
              () -> {
                for (int from = 0; from < 500; from += 1 + random.nextInt(5)) {
                  List<String> keys =
                      new ArrayList<>(
                          IntStream.range(from, from + 9).mapToObj(i -> "k" + i).toList());
                  Collections.shuffle(keys, random);
                  assertThat(cache.getAll(keys, after(Thread::yield)).keySet())
                      .containsExactlyElementsOf(keys);
                }
                return null;
              }));
    }
    for (Caller<?> caller : callers) {
      caller.get();
    }

    assertThat(asked.stream().flatMap(List::stream)).doesNotHaveDuplicates();
  }

  @Test
  void aChangeVoidsOnlyItsOwnKey() {
    Larder<String, String> cache = build(builder());
    Runnable change =
        () -> {
          cache.remove("a");
          cache.put("b", "new");
        };

    assertThat(cache.getAll(List.of("a", "b", "c"), after(change)).values())
        .containsExactly("a1", "b1", "c1");

    assertThat(cache.values()).containsExactlyInAnyOrder("new", "c1");
    assertThat(removals).containsExactly("a=a1 REFUSED", "b=b1 REFUSED");
  }

  @Test
  void joinsNoLoadFromBeforeAnEvictionByTag() throws Exception {
    Engine<String, String> cache = build(builder());
    Gate gate = new Gate();
    var old = new Caller<>(() -> cache.get("a", gate.loaderOf("old")));
    gate.awaitArrival();
    cache.access().removeTagged(Tags.of(List.of("tag")));

    assertThat(cache.getAll(List.of("a", "b"), this::source).values()).containsExactly("a1", "b1");

    gate.open();
    old.get();
    assertThat(cache.peek("a")).isEqualTo("a1");
  }

  @Test
  void aFailureReachesTheWaitersAndStoresNothing() {
    Larder<String, String> cache = build(builder());
    Gate gate = new Gate();
    Runnable failLater =
        () -> {
          gate.pass();
          throw DOWN;
        };
    var first = new Caller<>(() -> cache.getAll(List.of("a", "b"), after(failLater)));
    gate.awaitArrival();
    var second = new Caller<>(() -> cache.getAll(List.of("b"), this::source)).waiting();
    gate.open();

    assertThatThrownBy(first::get).cause().isSameAs(DOWN);
    assertThatThrownBy(second::get).cause().isSameAs(DOWN);
    assertThat(cache.size()).isZero();
    assertThat(cache.stats().loadFailures()).isOne();
  }

  @Test
  void oldValuesStandInOnlyIfEveryKeyHasOne() {
    Larder<String, String> cache = build(builder().ttl(MINUTE).staleIfError(MINUTE));
    putAll(cache, "a", "b", "c");
    passSeconds(61);

    assertThat(cache.getAll(List.of("a", "b"), GetAllTest::down).values())
        .containsExactly("A", "B");
    assertThatThrownBy(() -> cache.getAll(List.of("c", "d"), GetAllTest::down)).isSameAs(DOWN);
  }

  @Test
  void aKeyThatTheSourceHasLostEndsItsOldValue() {
    Larder<String, String> cache = build(builder().ttl(MINUTE).staleIfError(MINUTE));
    putAll(cache, "none");
    passSeconds(61);

    assertThat(cache.getAll(List.of("none"), this::source)).isEmpty();
    assertThatThrownBy(() -> cache.getAll(List.of("none"), GetAllTest::down)).isSameAs(DOWN);
  }

  @Test
  void othersGetOldValuesWhileOneCallerRevalidates() throws Exception {
    Larder<String, String> cache = build(builder().ttl(MINUTE).staleWhileRevalidate(MINUTE));
    putAll(cache, "a", "b");
    passSeconds(61);
    Gate gate = new Gate();
    var first = new Caller<>(() -> cache.getAll(List.of("a"), after(gate::pass)));
    gate.awaitArrival();

    assertThat(cache.getAll(List.of("a", "b"), this::source).values()).containsExactly("A", "b2");

    gate.open();
    assertThat(first.get()).containsExactly(entry("a", "a1"));
  }

  @Test
  void theWaitForAnotherLoadTimesOutAndKeepsWhatWasLoaded() {
    Larder<String, String> cache = build(builder().loadTimeout(Duration.ofMillis(20)));
    // Not a future, whose own timeout could retire the load before the batch has joined it.
    Gate gate = new Gate();
    new Caller<>(() -> cache.get("a", gate.loaderOf("late")));
    gate.awaitArrival();

    assertThatThrownBy(() -> cache.getAll(List.of("a", "b"), this::source))
        .isInstanceOf(LoadTimeoutException.class);
    assertThat(cache.keys()).containsExactly("b");
    gate.open();
  }

  @Test
  void aLoaderMayAskForItsOwnKeys() {
    Larder<String, String> cache = build(builder());

    Map<String, String> answer =
        cache.getAll(List.of("a", "b"), keys -> cache.getAll(List.of("b", "a", "c"), this::source));

    assertThat(answer).containsExactly(entry("a", "a1"), entry("b", "b1"));
    assertThat(cache.keys()).containsExactlyInAnyOrder("a", "b", "c");
  }

  @Test
  void loadersThatAskForEachOthersKeysDoNotDeadlock() throws Exception {
    Larder<String, String> cache = build(builder());
    Gate gate = new Gate();
    Runnable askForB =
        () -> {
          gate.pass();
          assertThat(cache.getAll(List.of("c", "b"), this::source).values())
              .containsExactly("c2", "b3");
        };
    var first = new Caller<>(() -> cache.getAll(List.of("a"), after(askForB)));
    gate.awaitArrival();
    var second = new Caller<>(() -> cache.get("b", key -> cache.get("a", notCalled()))).waiting();
    gate.open();

    assertThat(first.get()).containsExactly(entry("a", "a1"));
    assertThat(second.get()).isEqualTo("a1");
  }

  @Test
  void waitsForTheRemovalHookOfAKey() throws Exception {
    Gate gate = new Gate();
    Larder<String, String> cache =
        build(builder().hooks(onRemoval((key, value, cause) -> gate.pass())));
    putAll(cache, "b");
    new Caller<>(() -> cache.remove("b"));
    gate.awaitArrival();

    var caller = new Caller<>(() -> cache.getAll(List.of("a", "b"), this::source)).waiting();
    assertThat(asked).isEmpty();
    gate.open();

    assertThat(caller.get()).containsOnlyKeys("a", "b");
  }

  @Test
  void aHookMayLoadAKeyOfTheAsynchronousBatchThatWaitsForIt() throws Exception {
    Gate gate = new Gate();
    AtomicReference<Engine<String, String>> cache = new AtomicReference<>();
    RemovalHook<String> loadsA =
        (key, value, cause) -> {
          if (value.equals("B")) {
            gate.pass();
            removals.add(cache.get().get("a", missed -> "for the hook"));
          }
        };
    cache.set(build(builder().hooks(onRemoval(loadsA))));
    putAll(cache.get(), "b");
    new Caller<>(() -> cache.get().remove("b"));
    gate.awaitArrival();

    BatchLoader.Async<String, String> loader =
        fetches -> CompletableFuture.runAsync(() -> Loaders.ofBatch(this::source).load(fetches));
    var batch =
        cache
            .get()
            .access()
            .loadAllAsync(List.of("a", "b"), loader, true, CompletableFuture.completedFuture(null));
    gate.open();

    assertThat(batch.get(30, TimeUnit.SECONDS)).containsExactly("a1", "b1");
    assertThat(removals).containsExactly("for the hook");
  }

  @Test
  void everyOldValueThatIsServedIsPromoted() {
    Engine<String, String> cache = build(builder().ttl(MINUTE).staleWhileRevalidate(MINUTE));
    List<String> keys = IntStream.range(0, 2_000).mapToObj(i -> "k" + i).toList();
    keys.forEach(key -> cache.put(key, key));
    passSeconds(61);
    keys.forEach(key -> cache.getAsync(key, missed -> new CompletableFuture<>()));

    assertThat(cache.getAll(keys, GetAllTest::down)).hasSameSizeAs(keys);

    assertThat(cache.stats().skippedPromotions()).isZero();
  }

  @Test
  void startsAQueuedPrefetch() {
    Larder<String, String> cache = build(builder().prefetchConcurrency(0));

    try (Lease<String> queued = cache.prefetch("a", key -> "early")) {
      assertThat(cache.getAll(List.of("a", "b"), this::source).values())
          .containsExactly(queued.get(), "b1");
    }
  }

  @Test
  void dueEntriesAreRefreshedTogether() {
    List<Runnable> reloads = new ArrayList<>();
    Larder<String, String> cache =
        build(builder().ttl(MINUTE).refreshAfterShare(0.5).refreshExecutor(reloads::add));
    putAll(cache, "a", "b", "evicted", "none");
    passSeconds(31);
    putAll(cache, "young");
    List<String> keys = List.of("b", "young", "evicted", "none", "a");

    assertThat(cache.getAll(keys, this::source)).containsEntry("a", "A").hasSize(5);
    cache.getAll(keys, this::source);
    cache.remove("evicted");
    assertThat(reloads).singleElement().satisfies(Runnable::run);

    assertThat(asked).containsExactly(List.of("b", "none", "a"));
    assertThat(cache.values()).containsExactlyInAnyOrder("a1", "b1", "YOUNG");
    assertThat(cache.stats().refreshes()).isOne();
  }

  @Test
  void aRefreshThatFailsOrFindsNoThreadIsTriedAgain() {
    boolean[] busy = {true};
    Larder<String, String> cache =
        build(
            builder()
                .ttl(MINUTE)
                .refreshAfterShare(0.5)
                .refreshExecutor(
                    task -> {
                      if (busy[0]) {
                        throw new RejectedExecutionException();
                      }
                      task.run();
                    }));
    putAll(cache, "a", "b");
    passSeconds(31);

    cache.getAll(List.of("a", "b"), this::source);
    busy[0] = false;
    passSeconds(1);
    assertThat(cache.getAll(List.of("a", "b"), GetAllTest::down).values())
        .containsExactly("A", "B");
    passSeconds(1);
    cache.getAll(List.of("a", "b"), this::source);

    assertThat(cache.values()).containsExactlyInAnyOrder("a1", "b1");
    assertThat(cache.stats())
        .extracting(Stats::skippedRefreshes, Stats::refreshFailures, Stats::refreshes)
        .containsExactly(1L, 1L, 1L);
  }
}
