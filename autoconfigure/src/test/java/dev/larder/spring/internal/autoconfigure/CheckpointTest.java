package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.springframework.test.util.ReflectionTestUtils.getField;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.entry.Entry;
import dev.larder.spring.internal.registry.CacheRegistry;
import java.time.Duration;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;

/**
 * The hits of a busy cache skip the clock, and so would miss that the process was frozen. Spring
 * takes a checkpoint while the context is not running, so then they must not.
 */
class CheckpointTest {
  /** Long enough for two ticks of the expiry thread, each of which could allow the skipping. */
  private static final Duration TWO_TICKS = Duration.ofMillis(600);

  private final ApplicationContextRunner runner =
      CACHING.withPropertyValues("spring.cache.cache-names=books", "larder.defaults.ttl=1h");

  @Test
  void hitsReadTheClockFromAStopUntilTheNextStart() {
    runner.run(
        context -> {
          polling().until(() -> busyHitsSkipTheClock(context));

          context.stop();
          assertHitsReadTheClock(context);

          context.start();
          polling().until(() -> busyHitsSkipTheClock(context));
        });
  }

  @Test
  void hitsReadTheClockBeforeTheFirstStart() {
    runner
        .withBean(FirstToStart.class)
        .run(context -> assertThat(context.getBean(FirstToStart.class).isRunning()).isTrue());
  }

  /** Starts where {@code spring.context.checkpoint=onRefresh} takes its checkpoint. */
  static class FirstToStart implements SmartLifecycle {
    private final ApplicationContext context;
    private boolean running;

    FirstToStart(ApplicationContext context) {
      this.context = context;
    }

    @Override
    public void start() {
      assertHitsReadTheClock(context);
      running = true;
    }

    @Override
    public void stop() {
      running = false;
    }

    @Override
    public boolean isRunning() {
      return running;
    }

    @Override
    public int getPhase() {
      return Integer.MIN_VALUE;
    }
  }

  private static void assertHitsReadTheClock(ApplicationContext context) {
    long start = System.nanoTime();
    do {
      assertThat(busyHitsSkipTheClock(context)).as("hits skip the clock").isFalse();
    } while (System.nanoTime() - start < TWO_TICKS.toNanos());
  }

  private static ConditionFactory polling() {
    return await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(1));
  }

  /** Nothing short of freezing the JVM for ten seconds would show this from outside. */
  private static boolean busyHitsSkipTheClock(ApplicationContext context) {
    Engine<Object, Object> books = context.getBean(CacheRegistry.class).find("books").engine();
    books.putIfAbsent(1, "one");
    for (int i = 0; i < 10_000; i++) {
      books.get(1);
    }
    Entry<Object, Object> entry = books.access().getEntry(1);
    return ((ClockShortcut) getField(getField(books, "rules"), "shortcut")).isSurelyFresh(entry);
  }
}
