package dev.larder.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.Lease;
import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ConcurrentSharingTest {
  private static final int BYTES = 50_000;

  private final Household house = new Household(BYTES);
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void verifyAndClose() {
    threads.shutdownNow();
    house.close();
  }

  @Test
  void theBudgetHoldsWheneverTheWritersPauseAndEveryValueIsDisposedOfOnce() throws Exception {
    AtomicLong undisposed = new AtomicLong();
    Hooks<Integer, Integer> hooks =
        new Hooks<>() {
          @Override
          public void onRemoval(Integer key, Integer value, RemovalCause cause) {
            undisposed.decrementAndGet();
          }
        };
    List<Engine<Integer, Integer>> caches = new ArrayList<>();
    for (Policy policy : Policy.values()) {
      caches.add(house.cache(1_000, builder -> builder.policy(policy).hooks(hooks)));
    }

    for (int round = 0; round < 100; round++) {
      CompletableFuture.allOf(
              IntStream.range(4 * round, 4 * round + 4)
                  .mapToObj(
                      seed ->
                          CompletableFuture.runAsync(() -> work(caches, seed, undisposed), threads))
                  .toArray(CompletableFuture<?>[]::new))
          .get(1, TimeUnit.MINUTES);
      house.verify();
      assertThat(undisposed).hasValue(caches.stream().mapToLong(Engine::size).sum());
      house.run(1);
    }
  }

  private static void work(List<Engine<Integer, Integer>> caches, int seed, AtomicLong offered) {
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < 500; i++) {
      var cache = caches.get(random.nextInt(1 + random.nextInt(caches.size())));
      int key = random.nextInt(300);
      int dice = random.nextInt(1_000);
      if (dice < 500) {
        offered.incrementAndGet();
        // Above the boxes that the JVM shares, so that each value is a new instance.
        cache.put(key, 128 + random.nextInt(dice < 3 ? BYTES : 100));
      } else if (dice < 900) {
        cache.get(key);
      } else if (dice < 950) {
        cache.remove(key);
      } else if (dice < 999) {
        try (Lease<Integer> lease = cache.lease(key)) {
          assertThat(lease == null || lease.get() >= 128).isTrue();
        }
      } else {
        cache.clear();
      }
    }
  }

  @Test
  void theUsualWriteWaitsForNoOtherCache() throws Exception {
    CountDownLatch inside = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    AtomicLong block = new AtomicLong();
    var stuck =
        house.cache(
            0,
            builder ->
                builder
                    .ttl(Duration.ofDays(1))
                    .timeSource(
                        () -> {
                          if (block.getAndSet(0) == 1) {
                            inside.countDown();
                            await(release);
                          }
                          return 0;
                        }));
    var working = house.cache();
    Household.fill(stuck, 500);
    Household.fill(working, 1_000);
    block.set(1);
    // A clear reads the time under the lock.
    var clear = threads.submit(stuck::clear);
    await(inside);

    try {
      threads.submit(() -> Household.fill(working, 5_000)).get(1, TimeUnit.MINUTES);
    } finally {
      release.countDown();
    }

    clear.get(1, TimeUnit.MINUTES);
    assertThat(working.size()).isEqualTo(250);
  }

  private static void await(CountDownLatch latch) {
    try {
      assertThat(latch.await(2, TimeUnit.MINUTES)).isTrue();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
