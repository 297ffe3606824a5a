package dev.larder.spring.internal.call;

import static org.awaitility.Awaitility.await;

import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.registry.CacheRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** An application whose caches all refresh, on a fake clock and on the real threads. */
final class Reloading {
  private final AtomicLong clock = new AtomicLong();

  ApplicationContextRunner app() {
    return refreshing(Apps.annotated());
  }

  ApplicationContextRunner refreshing(ApplicationContextRunner runner) {
    return runner
        .withPropertyValues("larder.defaults.ttl=1m", "larder.defaults.refresh-after=30s")
        .withBean(
            "clock",
            LarderCustomizer.class,
            () -> (name, builder) -> builder.timeSource(clock::get));
  }

  void pass(int seconds) {
    clock.addAndGet(Duration.ofSeconds(seconds).toNanos());
  }

  static int running(ApplicationContext context) {
    return context.getBean(CacheRegistry.class).all().stream()
        .mapToInt(cache -> cache.runningRefreshes().getAsInt())
        .sum();
  }

  static void awaitReloads(ApplicationContext context) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(2))
        .until(() -> running(context) == 0);
  }
}
