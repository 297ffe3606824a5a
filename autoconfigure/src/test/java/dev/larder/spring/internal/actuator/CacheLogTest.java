package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.larder.Larder;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/** The log at DEBUG, in an application without Actuator. */
class CacheLogTest {
  private static final String SHOWN = "management.endpoint.larder.show-keys=always";

  private final Logger logger = (Logger) LoggerFactory.getLogger("dev.larder.cache.told");
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final Set<String> writers = ConcurrentHashMap.newKeySet();
  private final AtomicLong nanos = new AtomicLong();
  private volatile CompletableFuture<?> appenderFree = CompletableFuture.completedFuture(null);

  private final UnsynchronizedAppenderBase<ILoggingEvent> appender =
      new UnsynchronizedAppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          appenderFree.join();
          writers.add(Thread.currentThread().getName());
          lines.add(event.getFormattedMessage());
        }
      };

  @BeforeEach
  void listen() {
    appender.start();
    logger.addAppender(appender);
    logger.setAdditive(false);
    logger.setLevel(Level.DEBUG);
  }

  @AfterEach
  void stopListening() {
    logger.detachAppender(appender);
    logger.setAdditive(true);
    logger.setLevel(null);
  }

  @Test
  void tellsOfMissesLoadsAndRemovalsButNotOfHits() {
    run(
        "told",
        List.of(SHOWN, "larder.caches.told.max-entries=1", "larder.caches.told.ttl=1m"),
        cache -> {
          cache.get(1, () -> nanos.addAndGet(12_000_000));
          cache.get(1);
          cache.put(2, "two");
          cache.evict(2);
          assertThatRuntimeException()
              .isThrownBy(() -> cache.get(3, () -> Integer.parseInt("secret")));
          cache.put(4, "four");
          cache.clear();

          assertThat(awaitLine("cleared"))
              .map(line -> line.replaceAll("^Cache 'told': | \\(thread '.*'\\)$", ""))
              .containsExactly(
                  "missed '1'",
                  "got '1' from a load in 12 ms",
                  "removed '1', cause size",
                  "put '2'",
                  "removed '2', cause evicted",
                  "missed '3'",
                  "failed to load '3' with java.lang.NumberFormatException after 0 ms",
                  "put '4'",
                  "cleared, which removed 1");
        });
  }

  @Test
  void aShutdownIsNotToldAsAClear() {
    run(
        "told",
        List.of(),
        cache -> {
          cache.put(1, "one");
          ((Larder<?, ?>) cache.getNativeCache()).close();

          assertThat(awaitLine("closed, with 1 in memory"))
              .noneMatch(line -> line.contains("cleared"));
        });
  }

  @Test
  void neitherACallerNorTheExpiryThreadWritesALine() {
    run(
        "told",
        List.of("larder.caches.told.ttl=1m"),
        cache -> {
          cache.put(1, "one");
          nanos.addAndGet(Duration.ofMinutes(2).toNanos());

          awaitLine("cause expired");
          assertThat(writers).containsExactly("larder-log");
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"never", "when-authorized"})
  void hidesKeysUnlessEverybodyMaySeeThem(String show) {
    run(
        "told",
        List.of("management.endpoint.larder.show-keys=" + show),
        cache -> {
          cache.put("token", "secret");

          assertThat(awaitLine("put"))
              .singleElement()
              .asString()
              .matches("Cache 'told': put #[0-9a-f]{16} \\(thread '[^']*'\\)");
        });
  }

  @Test
  void keepsUsersTextToOneLineAndAPatternsCachesToOneLogger() {
    run(
        "told.a\nb",
        List.of(SHOWN, "larder.caches[told.*].max-entries=5"),
        cache -> {
          cache.put("x\r\ny" + (char) 0x2028 + "%s" + "z".repeat(1_000), "value");

          assertThat(awaitLine("put"))
              .singleElement()
              .asString()
              .doesNotContainPattern("\\R")
              .hasSizeLessThan(350);
          assertThat(logger.getLoggerContext().exists("dev.larder.cache.told._")).isNotNull();
          assertThat(logger.getLoggerContext().exists("dev.larder.cache.told.a_b")).isNull();
        });
  }

  @Test
  void aBlockedAppenderHoldsUpNoCallerAndDroppedLinesAreCounted() {
    run(
        "told",
        List.of(),
        cache -> {
          appenderFree = new CompletableFuture<>();
          // The writer takes the first line with it.
          IntStream.rangeClosed(0, CacheLogs.MAX_WAITING + 7).forEach(cache::get);
          appenderFree.complete(null);

          assertThat(awaitLine("dropped"))
              .hasSize(CacheLogs.MAX_WAITING + 2)
              .last()
              .asString()
              .startsWith("7 lines");
        });
  }

  private List<String> awaitLine(String text) {
    await()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(() -> lines.stream().anyMatch(line -> line.contains(text)));
    return List.copyOf(lines);
  }

  private void run(String cache, List<String> settings, Consumer<Cache> test) {
    new ApplicationContextRunner()
        .withClassLoader(new FilteredClassLoader("org.springframework.boot.actuate"))
        .withUserConfiguration(LarderEndpointTest.Caching.class)
        .withBean(LarderCustomizer.class, () -> (name, builder) -> builder.timeSource(nanos::get))
        .withConfiguration(
            AutoConfigurations.of(LarderAutoConfiguration.class, CacheLogAutoConfiguration.class))
        .withPropertyValues(settings.toArray(String[]::new))
        .run(context -> test.accept(context.getBean(CacheManager.class).getCache(cache)));
  }
}
