package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * The commands that an instance sends grow no faster than its caches. {@code -Dcaches=2000} tries
 * more of them, and each test prints its time.
 */
class ManyCachesTest {
  private static final int CACHES = Integer.getInteger("caches", 200);
  private static final String ALL_SHARED = "larder.defaults.cluster=shared";

  @RegisterExtension final Deployment deployment = new Deployment();

  @Test
  void anEvictionInEachCostsOneCommandAndAHeartbeatNoMoreThanForOne() {
    AppInstance a = deployment.start(ALL_SHARED);
    AppInstance b = deployment.start(ALL_SHARED);
    timed("join", () -> names().forEach(a::cache));
    names().forEach(name -> b.cache(name).put("k", "old"));
    deployment.settle(a, b);
    deployment.redis.call("CONFIG", "RESETSTAT");
    long began = System.nanoTime();

    timed(
        "evict in each",
        () -> {
          names().forEach(name -> a.cache(name).evict("k"));
          deployment.settle(a, b);
        });

    long scripts = calls("evalsha");
    long heartbeats = 2 * (1 + (System.nanoTime() - began) / 500_000_000);
    assertThat(scripts).isBetween((long) CACHES, CACHES + heartbeats);
    assertThat(names()).allMatch(name -> b.memory(name).keys().isEmpty());
  }

  @Test
  void restoredCachesShareOneReadingOfTheStream(@TempDir Path directory) {
    String[] persistent = {
      ALL_SHARED, "larder.defaults.persistent=true", "larder.snapshot.directory=" + directory
    };
    try (AppInstance first = deployment.start(persistent)) {
      names().forEach(name -> first.cache(name).put("kept", "v"));
      names().forEach(name -> first.cache(name).put("changed", "old"));
      deployment.settle(first);
    }
    try (AppInstance other = deployment.start(ALL_SHARED)) {
      names().forEach(name -> other.cache(name).evict("changed"));
      other.evictMany("local", 10_000, i -> i);
      deployment.settle(other);
    }
    deployment.redis.call("CONFIG", "RESETSTAT");
    AtomicReference<AppInstance> next = new AtomicReference<>();

    timed("restart and catch up", () -> next.set(deployment.launch(persistent)));

    assertThat(names()).allMatch(name -> next.get().memory(name).keys().equals(List.of("kept")));
    long stream = deployment.redis.call("MEMORY", "USAGE", Deployment.STREAM, "SAMPLES", "0");
    assertThat(Long.parseLong(deployment.redis.info("total_net_output_bytes")))
        .isLessThan(5 * stream);
    assertThat(next.get().meter("local", "replay.size")).isPositive();
  }

  private static Stream<String> names() {
    return IntStream.range(0, CACHES).mapToObj(i -> "cache" + i);
  }

  private long calls(String command) {
    return Long.parseLong(deployment.redis.info("cmdstat_" + command).split("[=,]")[1]);
  }

  private static void timed(String what, Runnable work) {
    long began = System.nanoTime();
    work.run();
    System.out.printf(
        "%d caches, %s: %d ms%n", CACHES, what, (System.nanoTime() - began) / 1_000_000);
  }
}
