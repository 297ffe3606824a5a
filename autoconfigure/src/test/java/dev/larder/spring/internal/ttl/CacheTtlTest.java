package dev.larder.spring.internal.ttl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Expiry;
import dev.larder.internal.Engine;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.redis.ClusterAutoConfiguration;
import dev.larder.spring.internal.redis.RedisServer;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.ttl.Quotes.Shape;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

class CacheTtlTest {
  private static final Duration OWN = Duration.ofSeconds(30);
  private static final Duration HOUR = Duration.ofHours(1);

  private final AtomicLong nanos = new AtomicLong();
  private final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();
  private Quotes quotes;

  @EnableCaching
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    CodecAutoConfiguration.class,
    ClusterAutoConfiguration.class
  })
  static class Application {}

  private void start(String... settings) {
    TestPropertyValues.of("larder.defaults.ttl=10m").and(settings).applyTo(context);
    context.register(Application.class, Quotes.class);
    context.registerBean(
        LarderCustomizer.class,
        () -> (name, builder) -> builder.timeSource(nanos::get).refreshExecutor(Runnable::run));
    context.refresh();
    quotes = context.getBean(Quotes.class);
  }

  @AfterEach
  void stop() {
    context.close();
  }

  @Test
  void holdsForEveryShapeAndForNoOtherCall() {
    start();
    for (Shape shape : Shape.values()) {
      call(shape, OWN, () -> quotes.unannotated("inside " + shape));
      quotes.unannotated("after " + shape);

      assertThat(ttlOf(shape)).as("%s", shape).isEqualTo(OWN);
      assertThat(ttlOf("inside " + shape)).hasMinutes(10);
      assertThat(ttlOf("after " + shape)).hasMinutes(10);
    }
  }

  @Test
  void passesADecorator() {
    CachingConfigurer decorating =
        new CachingConfigurer() {
          @Override
          public CacheResolver cacheResolver() {
            return call ->
                List.of(
                    new TransactionAwareCacheDecorator(
                        context.getBean(CacheManager.class).getCache("quotes")));
          }
        };
    context.registerBean(CachingConfigurer.class, () -> decorating);
    start();
    for (Shape shape : Shape.values()) {
      call(shape, OWN, () -> "value");

      assertThat(ttlOf(shape)).as("%s", shape).isEqualTo(OWN);
    }
  }

  @Test
  void anExpressionSeesTheValueThatIsStoredAndMayGiveATime() {
    start();
    quotes.bySize("list", List.of("a", "b", "c")).block();
    assertThat(ttlOf("list")).hasMinutes(3);

    Instant end = Instant.now().plus(HOUR);
    for (Object time : List.of(end, end.atOffset(ZoneOffset.ofHours(5)), Date.from(end))) {
      call(Shape.PUT, time, () -> "value");
      assertThat(ttlOf(Shape.PUT)).isBetween(HOUR.minusMinutes(5), HOUR);
    }
    call(Shape.PUT, Instant.EPOCH, () -> "value");
    assertThat(cache().containsKey("PUT")).isFalse();
    call(Shape.PUT, Instant.MAX, () -> "value");
    assertThat(cache().containsKey("PUT")).isTrue();
  }

  @Test
  void aFailingExpressionStoresNothingAndTheCallerGetsItsResult() {
    start("larder.defaults.stale-if-error=1h");
    for (Shape shape : Shape.values()) {
      call(shape, OWN, () -> "old");
      nanos.addAndGet(OWN.toNanos());

      assertThat(call(shape, "soon", () -> "new")).isEqualTo("new");
      assertThat(cache().contents().export()).as("%s", shape).isEmpty();
    }
    assertThat(cache().stats().callbackFailures()).isEqualTo(Shape.values().length);
  }

  @Test
  void nullTtlRanksFirstThenTheAnnotationThenTheExpiry() {
    Expiry<Object, Object> expiry = (key, value) -> value.equals("known") ? HOUR : null;
    context.getBeanFactory().registerSingleton("byValue", expiry);
    start("larder.defaults.null-ttl=5s", "larder.defaults.expiry=byValue");
    for (Shape shape : Shape.values()) {
      // The expression would fail if it were asked.
      call(shape, 42, () -> null);
      assertThat(ttlOf(shape)).as("%s", shape).hasSeconds(5);
    }
    for (Object empty : List.of(List.of(), Set.of(), Map.of(), new int[0], Optional.empty())) {
      cache().clear();
      cache().put("PUT", empty);
      assertThat(ttlOf(Shape.PUT)).hasSeconds(5);
    }
    call(Shape.PUT, OWN, () -> "known");
    assertThat(ttlOf(Shape.PUT)).isEqualTo(OWN);
    call(Shape.PUT, null, () -> "known");
    assertThat(ttlOf(Shape.PUT)).isEqualTo(HOUR);
    call(Shape.PUT, null, () -> "");
    assertThat(ttlOf(Shape.PUT)).hasMinutes(10);
  }

  @Test
  void withoutNullValuesNullTtlHoldsForEmptyCollectionsAlone() {
    start("larder.defaults.null-ttl=5s", "larder.defaults.cache-null-values=false");
    call(Shape.MONO, OWN, () -> null);
    call(Shape.FLUX, OWN, () -> null);

    assertThat(cache().size()).isEqualTo(1);
    assertThat(ttlOf(Shape.FLUX)).hasSeconds(5);
  }

  @Test
  void jitterShortensEveryKindOfTtl() {
    start("larder.defaults.null-ttl=30s", "larder.defaults.ttl-jitter=50%");
    for (Supplier<Object> source : List.<Supplier<Object>>of(() -> "value", () -> null)) {
      Set<Duration> seen = new HashSet<>();
      for (Shape shape : Shape.values()) {
        cache().clear();
        call(shape, OWN, source);
        seen.add(ttlOf(shape));
      }
      assertThat(seen)
          .hasSizeGreaterThan(5)
          .allSatisfy(
              ttl -> assertThat(ttl).isGreaterThanOrEqualTo(OWN.dividedBy(2)).isLessThan(OWN));
    }
  }

  @Test
  void aRefreshIsDueByTheEntrysOwnTtlAndGivesItAnew() {
    start("larder.defaults.refresh-after=80%");
    for (Shape shape : Shape.values()) {
      if (!shape.name().startsWith("PUT")) {
        call(shape, OWN, () -> "old");
        nanos.addAndGet(Duration.ofSeconds(25).toNanos());

        assertThat(call(shape, HOUR, () -> "new")).isEqualTo("old");
        assertThat(ttlOf(shape)).as("%s", shape).isEqualTo(HOUR);
      }
    }
  }

  @Test
  void aTransactionStoresTheTtlAtItsCommit() {
    start("larder.transaction-aware=true");
    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            transaction -> {
              List.of(Shape.values()).forEach(shape -> call(shape, OWN, () -> "value"));
              assertThat(cache().size()).isZero();
            });

    assertThat(Shape.values()).allSatisfy(shape -> assertThat(ttlOf(shape)).isEqualTo(OWN));
  }

  @Test
  void redisKeepsTheEntryForItsOwnTtl() {
    try (RedisServer redis = new RedisServer()) {
      context.registerBean(
          LettuceConnectionFactory.class,
          () -> new LettuceConnectionFactory(RedisServer.HOST, redis.port));
      start(
          "larder.caches.quotes.cluster=shared",
          "larder.cluster.timeout=10s",
          "larder.defaults.null-ttl=5m");
      for (Shape shape : List.of(Shape.PLAIN, Shape.SYNC, Shape.SYNC_FUTURE, Shape.MONO)) {
        assertThat(ttlFromRedis(shape, "value"))
            .as("%s", shape)
            .isBetween(HOUR.minusMinutes(2), HOUR);
      }
      assertThat(ttlFromRedis(Shape.OPTIONAL, null))
          .isBetween(Duration.ofMinutes(3), Duration.ofMinutes(5));
      call(Shape.PUT, HOUR, () -> "put");
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> {
                cache().changes().discardAll();
                return context.getBean(CacheManager.class).getCache("quotes").get("PUT") != null;
              });
      assertThat(ttlOf(Shape.PUT)).isBetween(HOUR.minusMinutes(2), HOUR);
      context.close();
    }
  }

  /** Loads the value until it comes from Redis, and returns the life that Redis gives the copy. */
  private Duration ttlFromRedis(Shape shape, Object value) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              cache().changes().discardAll();
              long loads = cache().stats().loads();
              call(shape, HOUR, () -> value);
              return cache().stats().loads() == loads;
            });
    return ttlOf(shape);
  }

  interface Rates {
    @Cacheable("quotes")
    @CacheTtl("T(java.time.Duration).ofSeconds(#declared)")
    String onInterface(int declared);

    @Cacheable("quotes")
    String onClass(int key);
  }

  @CacheTtl("${rates.ttl}")
  static class FixedRates implements Rates {
    @Override
    public String onInterface(int renamed) {
      return "value";
    }

    @Override
    public String onClass(int key) {
      return "value";
    }
  }

  @Test
  void isFoundOnAnInterfaceAndOnAClassWithAPlaceholder() {
    context.register(FixedRates.class);
    start("rates.ttl=2 minutes");
    context.getBean(Rates.class).onInterface(7);
    context.getBean(Rates.class).onClass(8);

    assertThat(ttlOf(7)).hasSeconds(7);
    assertThat(ttlOf(8)).hasMinutes(2);
  }

  private Object call(Shape shape, Object ttl, Supplier<Object> source) {
    return shape.call.make(quotes, shape.name(), ttl, source);
  }

  private Engine<Object, Object> cache() {
    return context.getBean(CacheRegistry.class).find("quotes").engine();
  }

  private Duration ttlOf(Object key) {
    Object wanted = key instanceof Shape shape ? shape.name() : key;
    return cache().contents().page(true, 0, 100).stream()
        .filter(entry -> entry.key().equals(wanted))
        .findAny()
        .orElseThrow(() -> new AssertionError("Not cached: " + key))
        .ttlLeft();
  }
}
