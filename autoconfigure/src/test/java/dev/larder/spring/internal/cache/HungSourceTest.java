package dev.larder.spring.internal.cache;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.LoadTimeoutException;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.SimpleCacheErrorHandler;
import reactor.core.Disposable;

/** The waits here are real ones. Whether a load is overdue goes by the fake clock. */
class HungSourceTest extends CachingTest {
  private static final String BRIEF = "load-timeout=30ms";

  private final AtomicInteger handled = new AtomicInteger();

  private void startWithALenientErrorHandler(String... settings) {
    context.registerBean(
        CachingConfigurer.class,
        () ->
            new CachingConfigurer() {
              @Override
              public CacheErrorHandler errorHandler() {
                return new SimpleCacheErrorHandler() {
                  @Override
                  public void handleCacheGetError(RuntimeException e, Cache cache, Object key) {
                    handled.incrementAndGet();
                  }
                };
              }
            });
    start(settings);
  }

  private static boolean blocks(Style style) {
    return style == Style.PLAIN || style == Style.SYNC;
  }

  /**
   * Returns a call that waits for the held read: its own, or one behind the thread that is in it.
   */
  private Call<String> waiterFor(Style style, Call<String> held) {
    return blocks(style) ? style.start(books, KEY) : held;
  }

  @ParameterizedTest
  @EnumSource
  void aWaiterGetsAnExceptionWhateverTheErrorHandlerAndTheLateValueIsStored(Style style) {
    startWithALenientErrorHandler(BRIEF);
    Pause pause = source.pauseNextRead();
    Call<String> held = startHeld(style, pause);

    assertThatThrownBy(waiterFor(style, held)::result)
        .isInstanceOf(LoadTimeoutException.class)
        .hasMessageContainingAll("books", "30 ms");
    assertThat(handled).hasValue(0);

    pause.resume();
    if (blocks(style)) {
      assertThat(held.result()).isEqualTo("old");
    }
    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(source.reads).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource
  void theOldValueStandsInAndALateResultDoesNotReplaceANewerOne(Style style) {
    start(BRIEF, "ttl=1m", "stale-if-error=10m");
    style.get(books, KEY);
    pass(ofSeconds(61));
    source.set("late");
    Pause pause = source.pauseNextRead();
    Call<String> held = startHeld(style, pause);

    assertThat(waiterFor(style, held).result()).isEqualTo("old");

    pass(ofSeconds(1));
    source.set("newer");
    assertThat(style.get(books, KEY)).isEqualTo("newer");
    pause.resume();
    held.result();
    assertThat(style.get(books, KEY)).isEqualTo("newer");
  }

  @Test
  void callersWithoutSyncTakeTheValueOfTheOneTheyWaitedFor() {
    start("load-timeout=1m");
    Pause pause = source.pauseNextRead();
    startHeld(Style.PLAIN, pause);
    List<Call<String>> waiters =
        Stream.generate(() -> Style.PLAIN.start(books, KEY).awaitWaiting()).limit(3).toList();

    pause.resume();

    assertThat(waiters).map(Call::result).containsOnly("old");
    assertThat(source.reads).hasValue(1);
  }

  @Test
  void aResultThatUnlessRejectsIsNotShared() {
    start("load-timeout=1m");
    Pause pause = source.pauseNextRead();
    Call<String> first = Call.onNewThread(() -> books.vetoed(KEY));
    pause.awaitReached();
    Call<String> second = Call.onNewThread(() -> books.vetoed(KEY)).awaitWaiting();

    source.set("new");
    pause.resume();

    assertThat(first.result()).isEqualTo("old");
    assertThat(second.result()).isEqualTo("new");
  }

  @Test
  void aPublishersWaitBeginsWithItsSubscription() {
    start("load-timeout=1m");
    var mono = books.mono(KEY);
    pass(ofSeconds(120));
    Pause pause = source.pauseNextRead();

    var subscribed = new Call<>(mono.toFuture(), null);

    assertThat(subscribed.future())
        .failsWithin(ofMillis(100))
        .withThrowableOfType(TimeoutException.class);
    pause.resume();
    assertThat(subscribed.result()).isEqualTo("old");
  }

  @Test
  void aSubscriberThatLeavesEndsItsLoad() {
    start("load-timeout=1m");
    source.pauseNextRead();
    Disposable subscription = books.mono(KEY).subscribe();

    subscription.dispose();

    assertThat(stats().loadFailures()).isEqualTo(1);
    assertThat(isCached()).isFalse();
  }
}
