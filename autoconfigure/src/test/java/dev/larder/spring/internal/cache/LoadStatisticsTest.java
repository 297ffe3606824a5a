package dev.larder.spring.internal.cache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A run of the method after a miss is one load, however the method is written. */
class LoadStatisticsTest extends CachingTest {

  @BeforeEach
  void startWithASlowSource() {
    start();
    source.row = () -> passing(ofSeconds(2), "old");
  }

  @ParameterizedTest
  @EnumSource
  void loadLastsUntilTheValueIsThere(Style style) {
    Pause pause = source.pauseNextRead();
    Call<String> call = startHeld(style, pause);
    pass(ofSeconds(1));
    assertThat(stats().loads()).isZero();

    pause.resume();
    call.result();
    style.get(books, KEY);

    assertThat(stats().misses()).isEqualTo(1);
    assertThat(stats().hits()).isEqualTo(1);
    assertLoads(1, 0, 3);
  }

  @ParameterizedTest
  @EnumSource
  void failureIsAFailedLoad(Style style) {
    source.failure = new IllegalStateException("down");

    assertThatIllegalStateException().isThrownBy(() -> style.get(books, KEY)).withMessage("down");

    assertLoads(0, 1, 2);
  }

  @ParameterizedTest
  @EnumSource
  void otherAsynchronousTypesLoadToo(OtherResult result) {
    Call.result(result.call(books, KEY));

    assertLoads(1, 0, 2);
  }

  @Test
  void eachSubscriptionOfARetriedMonoIsALoadAndTheLastIsStored() {
    source.row =
        () -> {
          source.failure = source.reads.get() == 1 ? new IllegalStateException("down") : null;
          return passing(ofSeconds(2), "old");
        };

    CompletableFuture<String> result = books.mono(KEY).retry(1).toFuture();

    assertThat(result).isCompletedWithValue("old");
    assertThat(cached()).isEqualTo("old");
    assertLoads(1, 1, 4);
  }

  @Test
  void resultThatIsNotStoredIsStillALoad() {
    books.vetoed(KEY);

    assertLoads(1, 0, 2);
  }

  @Test
  void expressionThatMissesOtherKeysAddsNoLoad() {
    books.unlessVetoed(KEY);

    assertLoads(1, 0, 2);
  }

  @Test
  void eachCacheThatMissedCountsTheLoad() {
    books.inBoth(KEY);

    assertLoads(1, 0, 2);
    assertThat(cache("shelf").getNativeCache().stats().loads()).isEqualTo(1);
  }

  @Test
  void putIsNoLoadAndNeitherIsAHitInALaterCache() {
    books.update("updated", "value");
    cache("shelf").put(KEY, "shelved");

    assertThat(books.inBoth(KEY)).isEqualTo("shelved");

    assertLoads(0, 0, 0);
  }

  private void assertLoads(long succeeded, long failed, long seconds) {
    assertThat(stats().loads()).as("loads").isEqualTo(succeeded);
    assertThat(stats().loadFailures()).as("failures").isEqualTo(failed);
    assertThat(stats().loadTime()).isEqualTo(ofSeconds(seconds));
  }
}
