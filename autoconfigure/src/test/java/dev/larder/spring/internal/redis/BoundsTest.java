package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.util.function.ThrowingSupplier;

/** What happens when Redis, its stream, or one of an instance's queues is full. */
@ExtendWith(OutputCaptureExtension.class)
class BoundsTest {
  private static final long MB = 1 << 20;

  @RegisterExtension final Deployment deployment = new Deployment();
  private final RedisServer redis = deployment.redis;

  @Test
  void putsBecomeEvictionsWhenRedisIsFull(CapturedOutput log) {
    redis.call("CONFIG", "SET", "maxmemory", "20mb");
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    a.shared().put("k", "old");
    deployment.settle(a, b);
    b.shared().get("k");
    byte[] value = new byte[100_000];

    for (int i = 0; i < 2_000; i++) {
      a.shared().put(i, value);
      if (i % 100 == 0) {
        deployment.settle(a);
      }
    }
    redis.call("CONFIG", "SET", "maxmemory", "10mb");
    a.shared().put("k", "new");
    deployment.settle(a, b);

    assertThat(Long.parseLong(redis.info("used_memory"))).isBetween(10 * MB, 24 * MB);
    assertThat(b.shared().get("k")).isNull();
    assertThat(a.problem("shared")).contains("out of memory");
    await().until(() -> b.problem("shared").contains("out of memory"));
    assertThat(log.getAll().lines().filter(line -> line.contains("out of memory")))
        .as("one warning from each instance")
        .hasSize(2);
  }

  @Test
  void theStreamKeepsToItsBytesAndExpires() {
    redis.call("CONFIG", "SET", "maxmemory", "25mb");
    redis.call("CONFIG", "SET", "maxmemory-policy", "volatile-lru");
    AppInstance a = deployment.start();

    a.evictMany("local", 110_000, i -> "k".repeat(114) + (100_000 + i));
    deployment.settleAfterHeartbeats(a);

    long bytes = redis.call("MEMORY", "USAGE", Deployment.STREAM, "SAMPLES", "0");
    assertThat(bytes).isBetween(6 * MB, 16 * MB);
    assertThat(a.meter("local", "stream.size")).isBetween((double) bytes, 16.0 * MB);
    assertThat(redis.info("evicted_keys")).isEqualTo("0");
  }

  @Test
  void everyKeyThatIsLeftBehindExpires() {
    AppInstance a = deployment.start();
    a.shared().put("k", "v");
    a.shared().get("missing");
    a.close();

    assertThat(redis.<List<String>>call("KEYS", "*"))
        .hasSize(4)
        .allSatisfy(
            key ->
                assertThat(redis.<Long>call("TTL", key))
                    .isBetween(1L, Duration.ofDays(7).toSeconds()));
  }

  @Test
  void aBurstThatOverflowsTheQueueIsLoggedOnce(CapturedOutput log) {
    AppInstance a = deployment.start();
    CompletableFuture<Void> gate = a.network().delay();

    for (int i = 0; i < 200_000; i++) {
      a.local().evict(i);
      if (i == 3 * Outbox.MAX_CHANGES) {
        gate.complete(null);
      }
    }

    assertThat(a.meter("local", "overflows")).isGreaterThan(1);
    assertThat(log.getAll()).containsOnlyOnce("filled the queue");
    assertThat(a.problem("local")).contains("filled the queue");
    assertThat(a.problem("shared")).doesNotContain("filled the queue");
  }

  @Test
  void theQueuesGaugeFollowsItsMemory() {
    AppInstance a = deployment.start();
    a.cutOff();

    a.shared().put("k", new byte[100_000]);
    assertThat(a.meter("shared", "queue.size")).isBetween(100_000.0, 101_000.0);

    a.network().mend();
    deployment.settle(a);
    assertThat(a.meter("shared", "queue.size")).isZero();
  }

  @Test
  void lookupsPastTheirBudgetGoWithoutRedisAndStarveNoOtherCache(CapturedOutput log) {
    AppInstance a = deployment.start("larder.caches.other.cluster=shared");
    AppInstance b = deployment.start("larder.caches.other.cluster=shared");
    b.cache("other").put("k", "v");
    deployment.settle(a, b);
    CountDownLatch release = new CountDownLatch(1);
    Supplier<Object> blocked = ThrowingSupplier.of(() -> release.await(1, TimeUnit.MINUTES));
    List<CompletableFuture<Object>> calls = new ArrayList<>();
    CompletableFuture<Void> gate = a.network().delay();
    int room = RedisTier.MAX_TOTAL_BYTES / 2 / RedisTier.REQUEST_BYTES;
    for (int i = 0; i < room; i++) {
      calls.add(a.shop().sharedMono(i, blocked).toFuture());
    }

    assertThat(a.shop().sharedMono("one more", () -> "loaded").toFuture()).isDone();
    assertThat(a.meter("shared", "requests.size")).isEqualTo(RedisTier.MAX_TOTAL_BYTES / 2);
    assertThat(a.problem("shared")).contains("too many lookups");

    gate.complete(null);
    assertThat(a.cache("other").retrieve("k"))
        .as("while every method of the first cache blocks")
        .succeedsWithin(Duration.ofSeconds(30))
        .isNotNull();

    release.countDown();
    calls.forEach(CompletableFuture::join);
    await().until(() -> a.meter("shared", "requests.size") == 0);
    assertThat(log.getAll()).containsOnlyOnce("too many lookups");
  }

  @Test
  void anEntryLargerThanAnyThatLarderWritesIsNotFetched() {
    AppInstance a = deployment.start();
    a.shared().get("k");
    redis.call("SETRANGE", Deployment.ROOT + "entry:shared:s=k", "" + 20 * MB, "x");

    assertThat(a.shop().shared("k", () -> "loaded")).isEqualTo("loaded");

    assertThat(Long.parseLong(redis.info("total_net_output_bytes"))).isLessThan(5 * MB);
    await().until(() -> deployment.entry("s=k").length(), length -> length > 32 && length < 100);
  }
}
