package dev.larder.spring.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.springframework.core.task.VirtualThreadTaskExecutor;

class VirtualThreadsTest extends CachingTest {
  private static final int KEYS = 1_000;

  /** There are far fewer carriers than keys, so pinned loaders could never all be under way. */
  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void thousandLoadersBlockAtOnceEachWithAWaiter() throws InterruptedException {
    start();
    Executor virtualThreads = new VirtualThreadTaskExecutor();
    CountDownLatch loading = new CountDownLatch(KEYS);
    Pause pause = new Pause();
    source.row =
        () -> {
          loading.countDown();
          pause.block();
          return "loaded";
        };

    List<CompletableFuture<String>> results = new ArrayList<>();
    for (int i = 0; i < 2 * KEYS; i++) {
      String key = "key " + i / 2;
      results.add(CompletableFuture.supplyAsync(() -> books.sync(key), virtualThreads));
    }

    assertThat(loading.await(60, TimeUnit.SECONDS)).isTrue();
    pause.resume();
    assertThat(results.stream().map(Call::result)).containsOnly("loaded");
    assertThat(source.reads).hasValue(KEYS);
  }
}
