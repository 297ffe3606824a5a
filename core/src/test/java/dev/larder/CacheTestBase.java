package dev.larder;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.awaitility.Awaitility.await;

import dev.larder.internal.Engine;
import dev.larder.internal.FakeClockCache;
import dev.larder.internal.support.Task;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test a fake clock and a record of removals, and checks its caches afterwards. */
@Timeout(60)
abstract class CacheTestBase {
  static final Duration MINUTE = Duration.ofMinutes(1);

  /** Starts just below the overflow, as {@link System#nanoTime} may. */
  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1000);

  private final List<FakeClockCache<?, ?>> caches = new CopyOnWriteArrayList<>();

  /** Each as "key=value CAUSE". */
  final List<String> removals = new CopyOnWriteArrayList<>();

  <V> Larder.Builder<String, V> builderOf() {
    return Larder.<String, V>builder()
        .timeSource(nanos::get)
        .hooks(onRemoval((key, value, cause) -> removals.add(key + "=" + value + " " + cause)));
  }

  Larder.Builder<String, String> builder() {
    return builderOf();
  }

  /** Returns a builder of a cache in which a value weighs its length. */
  Larder.Builder<String, String> weighed(long maxWeight) {
    return builder().maxWeight(maxWeight).weigher((key, value) -> value.length());
  }

  <K, V> Engine<K, V> build(Larder.Builder<K, V> builder) {
    FakeClockCache<K, V> cache = new FakeClockCache<>(builder);
    caches.add(cache);
    return cache.engine;
  }

  void pass(Duration time) {
    caches.forEach(FakeClockCache::beforeLeap);
    nanos.addAndGet(time.toNanos());
    caches.forEach(FakeClockCache::afterLeap);
  }

  void passSeconds(long seconds) {
    pass(Duration.ofSeconds(seconds));
  }

  /** Puts each key with itself in capitals as the value. */
  static void putAll(Larder<String, String> cache, String... keys) {
    for (String key : keys) {
      cache.put(key, key.toUpperCase());
    }
  }

  static void eventually(ThrowingRunnable assertion) {
    await().pollInterval(Duration.ofMillis(2)).atMost(30, SECONDS).untilAsserted(assertion);
  }

  @AfterEach
  void checkAndClose() {
    caches.forEach(cache -> cache.engine.upkeep().verify());
    caches.forEach(cache -> cache.engine.close());
  }

  interface RemovalHook<V> {
    void run(String key, V value, RemovalCause cause);
  }

  static <V> Hooks<String, V> onRemoval(RemovalHook<V> hook) {
    return new Hooks<>() {
      @Override
      public void onRemoval(String key, V value, RemovalCause cause) {
        hook.run(key, value, cause);
      }
    };
  }

  /** A call on a thread of its own. */
  static final class Caller<T> extends FutureTask<T> {
    final Thread thread = new Thread(this);

    Caller(Callable<T> call) {
      super(call);
      thread.setDaemon(true);
      thread.start();
    }

    /** Returns once the call waits for a load or a hook. */
    Caller<T> waiting() {
      await()
          .pollInterval(Duration.ofMillis(1))
          .atMost(30, SECONDS)
          .until(() -> thread.getState() == Thread.State.WAITING && Task.isWaiting(thread));
      return this;
    }
  }

  /** Holds up user code until the test opens it. */
  static final class Gate {
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch opened = new CountDownLatch(1);

    void pass() {
      reached.countDown();
      waitFor(opened);
    }

    <V> Function<String, V> loaderOf(V value) {
      return key -> {
        pass();
        return value;
      };
    }

    void awaitArrival() {
      waitFor(reached);
    }

    void open() {
      opened.countDown();
    }

    private static void waitFor(CountDownLatch latch) {
      try {
        if (!latch.await(30, SECONDS)) {
          throw new AssertionError("Timed out at a gate");
        }
      } catch (InterruptedException e) {
        throw new IllegalStateException("interrupted", e);
      }
    }
  }

  /** A value that counts how often it is closed. */
  static final class Resource implements AutoCloseable {
    volatile int closed;

    @Override
    public synchronized void close() {
      closed++;
    }
  }

  static <V> Function<String, V> failing(RuntimeException failure) {
    return key -> {
      throw failure;
    };
  }

  static <V> Function<String, V> notCalled() {
    return key -> {
      throw new AssertionError("The loader must not run");
    };
  }
}
