package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.LarderCustomizer;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;

/** The price service over real HTTP, while its supplier hangs or fails. */
class PricesTest {
  private static final int SERVER_THREADS = 50;
  private static final Duration TIMEOUT = Duration.ofMillis(300);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration TTL = Duration.ofMinutes(10);

  private static final AtomicLong skipped = new AtomicLong();
  private static Instance app;

  /** A clock that runs, for the timeouts, and that can jump, for the TTLs. */
  static class JumpingClock {
    @Bean
    LarderCustomizer jumpingClock() {
      return (name, builder) -> builder.timeSource(() -> System.nanoTime() + skipped.get());
    }
  }

  @BeforeAll
  static void start(@TempDir Path directory) {
    app =
        new Instance(
            List.of(CatalogueApplication.class, JumpingClock.class),
            directory,
            "server.tomcat.threads.max=" + SERVER_THREADS,
            "larder.caches.prices.ttl=" + TTL,
            "larder.caches.prices.load-timeout=" + TIMEOUT);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @AfterEach
  void mend() {
    // Not over HTTP, since a failed test may have left the server no thread.
    app.context.getBean(Upstream.class).mend();
    await().atMost(PATIENCE).until(() -> runningLoads() == 0);
    app.send("DELETE", "/actuator/larder/prices", "");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHungKeyLeavesTheServerItsThreadsAndItsCallersTheOldPrice(boolean sync) {
    String old = app.get(price(1, sync)).body();
    skip(TTL);
    app.send("PUT", "/upstream?book=1&seconds=3600", "");

    long began = System.nanoTime();
    List<CompletableFuture<HttpResponse<String>>> callers =
        call(3 * SERVER_THREADS, price(1, sync));
    for (String other : List.of("/actuator/health", "/books/1", price(2, sync))) {
      assertThat(app.getAsync(other).thenApply(HttpResponse::statusCode))
          .succeedsWithin(PATIENCE)
          .isEqualTo(200);
    }
    List<HttpResponse<String>> answers = answersOfThoseOutsideTheSupplier(callers);

    long timeouts = (System.nanoTime() - began) / TIMEOUT.toNanos();
    assertThat((long) runningLoads()).isBetween(1L, timeouts + 1);
    assertThat(answers)
        .hasSizeGreaterThan(2 * SERVER_THREADS)
        .extracting(HttpResponse::body)
        .containsOnly(old);

    app.send("DELETE", "/upstream", "");
    assertThat(callers).allSatisfy(caller -> assertThat(caller).succeedsWithin(PATIENCE));
    assertThat(app.get(price(1, sync)).body()).contains("cents").isNotEqualTo(old);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void withoutAnOldPriceTheWaitEndsInAnError(boolean sync) {
    app.send("PUT", "/upstream?seconds=3600", "");

    assertThat(answersOfThoseOutsideTheSupplier(call(20, price(1, sync))))
        .extracting(HttpResponse::statusCode)
        .containsOnly(504);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOldPriceHidesABrokenSupplierButNotADeletedBook(boolean sync) {
    app.retitle(900, "Soon out of print");
    String old = app.get(price(1, sync)).body();
    app.get(price(900, sync));
    skip(TTL);

    app.send("DELETE", "/books/900", "");
    assertThat(app.get(price(900, sync)).statusCode()).isEqualTo(404);

    app.send("PUT", "/upstream?broken=true", "");
    assertThat(app.get(price(1, sync)).body()).isEqualTo(old);
    assertThat(app.get(price(900, sync)).statusCode()).isEqualTo(502);
  }

  @Test
  void nobodyWaitsForAPriceThatIsRefreshed() {
    String old = app.get(price(1, true)).body();
    skip(TTL.minusMinutes(1));
    app.send("PUT", "/upstream?seconds=3600", "");

    assertThat(app.getAsync(price(1, true)).thenApply(HttpResponse::body))
        .succeedsWithin(PATIENCE)
        .isEqualTo(old);

    app.send("DELETE", "/upstream", "");
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        app.get(
                                "/actuator/metrics/larder.load?tag=refresh:true&tag=outcome:success")
                            .statusCode())
                    .isEqualTo(200));
    await().atMost(PATIENCE).until(() -> !app.get(price(1, true)).body().equals(old));
  }

  private static String price(long book, boolean sync) {
    return "/books/" + book + "/price?sync=" + sync;
  }

  private static void skip(Duration time) {
    skipped.addAndGet(time.toNanos());
  }

  private static List<CompletableFuture<HttpResponse<String>>> call(int times, String path) {
    return Stream.generate(() -> app.getAsync(path)).limit(times).toList();
  }

  private static List<HttpResponse<String>> answersOfThoseOutsideTheSupplier(
      List<CompletableFuture<HttpResponse<String>>> callers) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(callers.stream().filter(caller -> !caller.isDone()).count())
                    .isEqualTo(runningLoads()));
    return callers.stream().filter(CompletableFuture::isDone).map(CompletableFuture::join).toList();
  }

  private static int runningLoads() {
    String gauge = "/actuator/metrics/larder.loads.running?tag=cache:prices";
    return ((Number) app.json(gauge, "$.measurements[0].value")).intValue();
  }
}
