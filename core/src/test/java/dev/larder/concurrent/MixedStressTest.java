package dev.larder.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.Lease;
import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A million calls of every kind on four threads, with every feature on. */
class MixedStressTest {
  private static final int ROUNDS = 10;
  private static final int KEYS = 64;
  private static final int BOUND = 100;
  private static final int HELD_LEASES = 3;

  private final AtomicLong clock = new AtomicLong();
  private final Queue<Value> made = new ConcurrentLinkedQueue<>();
  private Engine<Integer, Value> cache;

  private record Value(int key, int weight, AtomicInteger disposals) {}

  @ParameterizedTest
  @CsvSource({"LRU, 1000000", "FIFO, 200000", "LFU, 200000", "S3_FIFO, 200000"})
  void everyValueIsDisposedOfOnceAndNeverWhileLeased(Policy policy, int calls) throws Exception {
    cache = build(policy);

    for (int round = 0; round < ROUNDS; round++) {
      Workers.run(round, random -> work(random, calls / ROUNDS / Workers.THREADS));
      ((Engine<?, ?>) cache).upkeep().verify();
      assertThat(cache.stats().leasedEntries()).isZero();
    }
    cache.close();

    // The last hooks may be with a background thread.
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () -> assertThat(made.stream().filter(v -> v.disposals().get() != 1)).isEmpty());
    assertThat(RemovalCause.values())
        .allSatisfy(cause -> assertThat(cache.stats().removals(cause)).as("" + cause).isPositive());
    assertThat(cache.stats().callbackFailures()).isZero();
  }

  private Engine<Integer, Value> build(Policy policy) {
    return (Engine<Integer, Value>)
        Larder.<Integer, Value>builder()
            .policy(policy)
            .maxWeight(BOUND)
            .weigher((key, value) -> value.weight())
            .ttl(Duration.ofNanos(150))
            .timeToIdle(Duration.ofNanos(200))
            .staleWhileRevalidate(Duration.ofNanos(30))
            .staleIfError(Duration.ofNanos(60))
            .serveStaleOnce(Duration.ofNanos(90))
            .evicter(key -> key % 8 == 0)
            .timeSource(clock::get)
            .hooks(
                new Hooks<>() {
                  @Override
                  public void onRemoval(Integer key, Value value, RemovalCause cause) {
                    value.disposals().incrementAndGet();
                    if (cache.peek(key) == value) {
                      throw new AssertionError("Disposed of before it left: " + value);
                    }
                    if (value.weight() == 1) {
                      cache.get((key + 1) % KEYS);
                    }
                  }
                })
            .build();
  }

  private void work(SplittableRandom random, int calls) throws InterruptedException {
    Deque<Lease<Value>> held = new ArrayDeque<>();
    for (int i = 0; i < calls; i++) {
      clock.incrementAndGet();
      int key = random.nextInt(KEYS);
      // Now and then a value is too heavy to enter.
      int weight = random.nextInt(50) == 0 ? BOUND + 1 : random.nextInt(10);
      if (random.nextInt(4) == 0) {
        lease(random, key, weight, held);
      } else {
        call(random, key, weight);
      }
      if (held.size() > HELD_LEASES) {
        release(held.remove());
      }
    }
    held.forEach(MixedStressTest::release);
  }

  private void call(SplittableRandom random, int key, int weight) throws InterruptedException {
    switch (random.nextInt(12)) {
      case 0, 1, 2 -> assertBelongsTo(key, cache.get(key));
      case 3 -> assertBelongsTo(key, cache.get(key, missing -> make(key, weight)));
      case 4 -> loadInVain(key);
      case 5 ->
          assertBelongsTo(
              key,
              cache.getAsync(key, k -> CompletableFuture.completedFuture(make(k, weight))).join());
      case 6 -> cache.put(key, make(key, weight));
      case 7 -> cache.put(key, make(key, weight), Duration.ofNanos(random.nextInt(-9, 300)));
      case 8 -> assertBelongsTo(key, cache.putIfAbsent(key, make(key, weight)));
      case 9 -> cache.remove(key);
      case 10 -> {
        Fill<Value> fill = cache.access().beginFill(key);
        fill.awaitRemovalHook();
        fill.complete(make(key, weight), null, Tags.NONE);
      }
      default -> keepHouse(random);
    }
  }

  private void keepHouse(SplittableRandom random) {
    switch (random.nextInt(200)) {
      case 0 -> cache.clear();
      case 1, 2 -> cache.resize(random.nextInt(BOUND / 2, BOUND + 1));
      case 3, 4 -> assertThat(cache.keys()).doesNotHaveDuplicates();
      case 5, 6, 7, 8 -> cache.upkeep().maintain();
      default -> cache.peek(random.nextInt(KEYS));
    }
  }

  private void lease(SplittableRandom random, int key, int weight, Deque<Lease<Value>> held) {
    Lease<Value> lease =
        switch (random.nextInt(16)) {
          case 0 -> cache.prefetch(key, missing -> make(key, weight));
          case 1, 2 -> held.isEmpty() ? null : held.getLast().share();
          case 3, 4, 5, 6, 7 -> cache.lease(key);
          default -> cache.lease(key, missing -> make(key, weight));
        };
    if (lease != null) {
      held.add(lease);
    }
  }

  private static void release(Lease<Value> lease) {
    if (lease.get().disposals().get() != 0) {
      throw new AssertionError("Disposed of while leased: " + lease.get());
    }
    lease.close();
  }

  /** Fails on a key that no other load uses, so that only this caller sees the failure. */
  private void loadInVain(int key) {
    int own = KEYS + key % 8;
    if (key < 8) {
      cache.put(own, make(own, 1));
    }
    try {
      assertBelongsTo(
          own,
          cache.get(
              own,
              missing -> {
                throw Unavailable.INSTANCE;
              }));
    } catch (Unavailable expected) {
      // No old value stood in.
    }
  }

  private Value make(int key, int weight) {
    Value value = new Value(key, weight, new AtomicInteger());
    made.add(value);
    return value;
  }

  private static void assertBelongsTo(int key, Value value) {
    if (value != null && value.key() != key) {
      throw new AssertionError("Key " + key + " gave " + value);
    }
  }

  @SuppressWarnings("serial")
  private static final class Unavailable extends RuntimeException {
    static final Unavailable INSTANCE = new Unavailable();

    private Unavailable() {
      super("The test's source is down", null, false, false);
    }
  }
}
