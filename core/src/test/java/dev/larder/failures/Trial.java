package dev.larder.failures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Lease;
import dev.larder.Policy;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.FakeClockCache;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.BatchLoader;
import dev.larder.internal.load.Fetch;
import dev.larder.internal.load.Fill;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.support.Background;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** A cache with random settings and a random past, and one more call to it that is made to fail. */
public final class Trial {
  private static final Duration TTL = Duration.ofSeconds(20);
  private static final int KEYS = 30;

  /** A key that shares its hash code with all others. */
  private record Colliding(int number) {
    @Override
    public int hashCode() {
      return 1;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Colliding key && key.number == number;
    }
  }

  private final SplittableRandom random;
  private final AtomicLong nanos = new AtomicLong();
  private final Witness witness = new Witness();
  private final boolean colliding;
  private final boolean hooked;
  private final FakeClockCache<Object, Object> rig;
  private final Engine<Object, Object> cache;

  private final Deque<Lease<Object>> leases = new ArrayDeque<>();
  private final Deque<Runnable> unfinished = new ArrayDeque<>();
  private final List<CompletableFuture<?>> futures = new ArrayList<>();
  private int values;

  private Trial(long seed) {
    random = new SplittableRandom(seed);
    colliding = random.nextInt(10) == 0;
    hooked = random.nextInt(4) > 0;
    // With its threads closed, a cache does nothing that the seed does not decide.
    Background noThreads = new Background(getClass().getClassLoader());
    noThreads.close();
    rig =
        new FakeClockCache<>(
            new EngineBuilder<>()
                .background(noThreads)
                .timeSource(nanos::get)
                .policy(Policy.values()[random.nextInt(Policy.values().length)])
                .maxWeight(random.nextBoolean() ? 8 : 100)
                .weigher((key, value) -> 1 + (int) value % 3)
                .ttl(perhaps(TTL))
                .timeToIdle(perhaps(TTL))
                .staleIfError(perhaps(TTL))
                .staleWhileRevalidate(perhaps(TTL))
                .serveStaleOnce(perhaps(TTL))
                .refreshAfter(perhaps(TTL.dividedBy(4)))
                .refreshExecutor(Runnable::run)
                .loadTimeout(perhaps(TTL))
                .hooks(hooked ? witness : null)
                .evicter(perhaps(key -> key.hashCode() % 2 == 0))
                .observer(
                    random.nextBoolean() ? SizeAdvisor::new : (max, policy) -> TrafficObserver.NONE)
                .tagger(Witness::tagsOf)
                .prefetchConcurrency(0));
    cache = rig.engine;
    cache.changes().addListener(witness);
    if (seed % 2 == 0) {
      cache.inspector().keepJournal(key -> key instanceof Integer);
    }
  }

  /** Runs the seed's trial with a failure after this many steps. False if the call has no more. */
  public static boolean run(long seed, int steps, boolean heapStaysFull) {
    Trial trial = new Trial(seed);
    for (int calls = trial.random.nextInt(70); calls > 0; calls--) {
      trial.nextCall().run();
      trial.witness.check(trial.cache);
    }
    Runnable call = trial.nextCall();
    boolean struck;
    Faults.arm(steps, heapStaysFull);
    try {
      call.run();
    } catch (OutOfMemoryError | StackOverflowError | IllegalArgumentException injected) {
      // The last is how a put tells that weighing failed.
    } finally {
      struck = Faults.disarm();
    }
    trial.checkThatTheCacheGoesOn();
    return struck;
  }

  private void checkThatTheCacheGoesOn() {
    cache.upkeep().verify();
    witness.check(cache);
    // Taking a colliding key out of the JDK's map can allocate, and then the cache plays safe.
    assertThat(cache.upkeep().vitals().troubles())
        .noneMatch(trouble -> trouble.contains("dropped its entries") && !colliding);

    while (!unfinished.isEmpty()) {
      unfinished.remove().run();
    }
    for (int number = 0; number < KEYS; number++) {
      Object key = key(number);
      cache.get(key, this::fetch);
      cache.remove(key);
      assertThat(cache.peek(key)).isNull();
    }
    leases.forEach(Lease::close);
    cache.upkeep().verify();
    assertThat(cache.stats().leasedEntries()).isZero();
    assertThat(cache.upkeep().vitals().runningLoads()).isZero();
    cache.close();
    assertThat(futures).allMatch(CompletableFuture::isDone);
    if (hooked) {
      witness.checkAfterClosing();
    }
  }

  private Runnable nextCall() {
    Object key = key(random.nextInt(random.nextBoolean() ? 4 : KEYS));
    return switch (random.nextInt(31)) {
      case 0 -> () -> cache.putIfAbsent(key, values++);
      case 1 -> () -> cache.put(key, values++, TTL.dividedBy(4));
      case 2 -> () -> cache.remove(key);
      case 3 -> random.nextInt(4) == 0 ? cache::clear : () -> cache.changes().discard(key);
      case 4 -> () -> cache.resize(random.nextInt(4, 100));
      case 5 -> () -> cache.get(key);
      case 6, 7 -> () -> cache.get(key, this::fetch);
      case 8 -> () -> cache.get(key, nothing -> null);
      case 9 -> () -> failToLoad(key);
      case 10 -> () -> loadLater(key);
      case 11 -> () -> fillLater(key);
      case 12, 13 -> unfinished.isEmpty() ? () -> cache.get(key) : unfinished.remove();
      case 14 -> () -> leases.add(cache.lease(key, this::fetch));
      case 15 -> () -> leases.add(cache.prefetch(key, this::fetch));
      case 16 -> this::releaseOldest;
      case 17 -> () -> cache.contents().restore(key, fetch(key), TTL, null, 0, Witness.tagsOf(key));
      case 18 -> afterLeap(cache.upkeep()::maintain);
      case 19 -> afterLeap(rig::sweepAsTheExpiryThread);
      case 20 -> afterLeap(() -> cache.get(key, this::fetch));
      case 21, 22 -> () -> cache.access().removeTagged(Witness.tagsOf(key));
      case 23 -> () -> loadSeveral(key);
      case 24 -> afterLeap(() -> loadSeveral(key));
      case 25 -> () -> loadSeveralLater(key);
      default -> () -> cache.put(key, values++);
    };
  }

  private void failToLoad(Object key) {
    try {
      cache.get(
          key,
          same -> {
            throw new UnsupportedOperationException();
          });
    } catch (UnsupportedOperationException expected) {
      // No old value stood in.
    }
  }

  /** Its key is one that no other call waits for, since this thread would wait for ever. */
  private void loadLater(Object near) {
    Object key = List.of(near);
    CompletableFuture<Object> source = new CompletableFuture<>();
    boolean succeeds = random.nextBoolean();
    unfinished.add(
        succeeds
            ? () -> source.complete(fetch(key))
            : () -> source.completeExceptionally(new UnsupportedOperationException()));
    futures.add(cache.getAsync(key, same -> source));
  }

  private void loadSeveral(Object key) {
    Object absent = key(3);
    cache.getAll(
        List.of(key(0), key, key(1), absent),
        missing -> {
          Map<Object, Object> found = new HashMap<>();
          missing.forEach(each -> found.put(each, each.equals(absent) ? null : fetch(each)));
          return found;
        });
  }

  private void loadSeveralLater(Object near) {
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> wanted = new CompletableFuture<>();
    if (random.nextBoolean()) {
      wanted.complete(null);
    }
    unfinished.add(() -> wanted.complete(null));
    unfinished.add(() -> source.complete(null));
    Consumer<Fetch<Object, Object>> store =
        each -> each.fill().complete(fetch(each.key()), null, Tags.NONE);
    BatchLoader.Async<Object, Object> loader =
        fetches ->
            wanted
                .thenRun(() -> fetches.forEach(Fetch::share))
                .runAfterBoth(source, () -> fetches.forEach(store));
    List<Object> keys = List.of(List.of(near), List.of());
    futures.add(cache.access().loadAllAsync(keys, loader, true, wanted));
  }

  private void fillLater(Object key) {
    Fill<Object> fill = cache.access().beginFill(key);
    unfinished.add(() -> fill.complete(fetch(key), null, Tags.NONE));
  }

  /** A lease whose release has failed is still open, so it is kept to be closed again. */
  private void releaseOldest() {
    if (!leases.isEmpty()) {
      leases.element().close();
      leases.remove();
    }
  }

  private Runnable afterLeap(Runnable call) {
    rig.beforeLeap();
    nanos.addAndGet(random.nextLong(TTL.toNanos()));
    rig.afterLeap();
    return call;
  }

  private Object fetch(Object key) {
    return witness.fetched(key, values++);
  }

  private Object key(int number) {
    return colliding ? new Colliding(number) : number;
  }

  private <T> T perhaps(T setting) {
    return random.nextBoolean() ? setting : null;
  }
}
