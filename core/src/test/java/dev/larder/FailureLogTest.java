package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.EngineBuilder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the log says of user code that fails where no caller is told. */
class FailureLogTest extends CacheTestBase {
  private static final RuntimeException DOWN = new IllegalStateException("down");

  private final Logger logger = Logger.getLogger("dev.larder.Larder");
  private final List<String> lines = new CopyOnWriteArrayList<>();

  @BeforeEach
  void listen() {
    logger.setFilter(
        line -> {
          if (line.getMessage().startsWith("Cache 'log?ged'")) {
            lines.add(line.getMessage());
          }
          return false;
        });
  }

  @AfterEach
  void stopListening() {
    logger.setFilter(null);
  }

  private Larder.Builder<String, String> named() {
    return ((EngineBuilder<String, String>) builder()).name("log\nged");
  }

  @Test
  void aHookThatAlwaysFailsIsCountedEachTimeAndLoggedTwentyTimes() {
    RemovalHook<String> failing =
        (key, value, cause) -> {
          throw DOWN;
        };
    var cache = build(named().maxEntries(0).hooks(onRemoval(failing)));

    IntStream.range(0, 100).forEach(i -> cache.put("secret" + i, "v"));

    assertThat(cache.stats().callbackFailures()).isEqualTo(100);
    assertThat(lines).hasSize(20).noneMatch(line -> line.contains("secret"));
    assertThat(lines.get(18)).endsWith("the removal hook failed");
    assertThat(lines.get(19)).endsWith("only counted");
  }

  @Test
  void aValueThatCannotBeWeighedIsLoggedWhenNoCallerHearsOfIt() {
    var cache = build(named().maxWeight(5).weigher((key, value) -> -1));

    assertThat(cache.get("a", String::toUpperCase)).isEqualTo("A");

    assertThat(lines).singleElement().asString().endsWith("a value was not cached");
  }

  @Test
  void aFailedLoadIsLoggedOnlyWhenAnOldValueHidesIt() {
    var cache = build(named().ttl(MINUTE).staleIfError(MINUTE));
    putAll(cache, "a");
    pass(MINUTE);

    assertThat(cache.getAsync("b", key -> CompletableFuture.failedFuture(DOWN)))
        .isCompletedExceptionally();
    assertThat(cache.get("a", failing(DOWN))).isEqualTo("A");

    assertThat(lines).singleElement().asString().endsWith("the expired value stands in");
  }

  @Test
  void aFullPrefetchQueueIsLoggedOnce() {
    var cache = build(named().prefetchConcurrency(0));
    var queued =
        IntStream.range(0, 10_000).mapToObj(i -> cache.prefetch("k" + i, notCalled())).toList();

    for (int attempt = 0; attempt < 3; attempt++) {
      assertThatThrownBy(() -> cache.prefetch("more", notCalled()))
          .isInstanceOf(RejectedExecutionException.class);
    }

    assertThat(lines).singleElement().asString().contains("prefetches are queued");
    queued.forEach(Lease::close);
  }
}
