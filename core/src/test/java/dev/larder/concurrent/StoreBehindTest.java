package dev.larder.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.Lease;
import dev.larder.RemovalCause;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counters live in a store, are read through by the loader, and written back by the hook. */
class StoreBehindTest {
  private static final int PAGES = 12;
  private static final int VIEWS_PER_THREAD = 20_000;

  private final Map<Integer, Long> store = new ConcurrentHashMap<>();
  private final AtomicLong clock = new AtomicLong();

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 4})
  void noViewIsLostWhileCountersAreEvictedAndExpire(long maxEntries) throws Exception {
    Larder<Integer, AtomicLong> views = cacheOf(maxEntries);

    Workers.run(
        maxEntries,
        random -> {
          for (int i = 0; i < VIEWS_PER_THREAD; i++) {
            int page = random.nextInt(PAGES);
            try (Lease<AtomicLong> counter =
                random.nextInt(10) == 0
                    ? views.prefetch(page, this::read)
                    : views.lease(page, this::read)) {
              counter.get().incrementAndGet();
            }
            clock.incrementAndGet();
          }
        });
    views.close();

    // The last hooks may be with a background thread.
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> assertThat(total()).isEqualTo(Workers.THREADS * VIEWS_PER_THREAD));
    assertThat(views.stats().evictions()).isGreaterThan(VIEWS_PER_THREAD);
  }

  @Test
  void expiredCounterIsWrittenBackBeforeItIsReadAgain() {
    try (Larder<Integer, AtomicLong> views = cacheOf(4)) {
      views.get(1, this::read).set(7);
      clock.addAndGet(100);

      assertThat(views.get(1, this::read)).hasValue(7);
      assertThat(views.stats().loads()).isEqualTo(2);
    }
  }

  private Larder<Integer, AtomicLong> cacheOf(long maxEntries) {
    return Larder.<Integer, AtomicLong>builder()
        .maxEntries(maxEntries)
        .timeToIdle(Duration.ofNanos(4))
        .timeSource(clock::get)
        .hooks(
            new Hooks<>() {
              @Override
              public void onRemoval(Integer page, AtomicLong counter, RemovalCause cause) {
                if (counter.get() % 64 == 0) {
                  Thread.yield(); // invites a load to overtake the write
                }
                store.put(page, counter.get());
              }
            })
        .build();
  }

  private AtomicLong read(int page) {
    return new AtomicLong(store.getOrDefault(page, 0L));
  }

  private long total() {
    return store.values().stream().mapToLong(Long::longValue).sum();
  }
}
