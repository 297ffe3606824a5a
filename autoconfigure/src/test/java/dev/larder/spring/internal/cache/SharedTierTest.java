package dev.larder.spring.internal.cache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.Cache.ValueWrapper;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Pins when the adapter asks and tells a tier. The Redis tests cover the real one. */
class SharedTierTest extends CachingTest {
  private final Source remote = new Source();
  private final List<Duration> offeredTtls = new CopyOnWriteArrayList<>();

  @BeforeEach
  void startWithATier() {
    start("ttl=1h", "ttl-jitter=50%");
    remote.set("shared");
    cache()
        .shareThrough(
            new SharedTier() {
              @Override
              public Lookup lookup(Object key) {
                return new Answer(remote.read(), ofSeconds(10), offeredTtls);
              }

              @Override
              public CompletableFuture<Lookup> lookupAsync(Object key) {
                return remote
                    .readAsync()
                    .thenApply(value -> new Answer(value, ofSeconds(10), offeredTtls));
              }
            });
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC", "FUTURE", "FUTURE_SYNC", "MONO", "MONO_SYNC"})
  void tiersValueIsCopiedForAsLongAsItLivesThere(Style style) {
    assertThat(style.get(books, KEY)).isEqualTo("shared");
    assertThat(style.get(books, KEY)).isEqualTo("shared");

    assertThat(remote.reads).hasValue(1);
    assertThat(source.reads).hasValue(0);
    assertThat(offeredTtls).isEmpty();
    pass(ofSeconds(10));
    assertThat(isCached()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC", "FUTURE", "FUTURE_SYNC", "MONO", "MONO_SYNC"})
  void changeDuringTheLookupVoidsTheCopy(Style style) {
    Pause pause = remote.pauseNextRead();
    Call<String> slow = startHeld(style, pause);

    books.evict(KEY);
    pause.resume();

    assertThat(slow.result()).isEqualTo("shared");
    assertThat(isCached()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void sourcesValueGoesToBothTiersWithOneTtl(Style style) {
    remote.set(null);
    Pause pause = remote.pauseNextRead();
    Call<String> call = startHeld(style, pause);
    assertThat(source.reads).hasValue(0);

    pause.resume();

    assertThat(call.result()).isEqualTo("old");
    assertThat(offeredTtls)
        .containsExactly(cache().engine.contents().page(true, 0, 1).get(0).ttlLeft());
  }

  @Test
  void directReadsAskTheTierToo() {
    assertThat(cache().get("a", String.class)).isEqualTo("shared");
    assertThat(((ValueWrapper) cache().retrieve("b").join()).get()).isEqualTo("shared");
    assertThat(cache().getNativeCache().keys()).containsExactly("b", "a");
  }

  @Test
  void lateMissStillFillsTheCachesThatSpringNeverAsked() {
    remote.set(null);
    Pause pause = remote.pauseNextRead();
    CompletableFuture<String> result = books.monoInBoth(KEY).toFuture();

    pause.resume();

    assertThat(result).isCompletedWithValue("old");
    assertThat(cache("shelf").get(KEY, String.class)).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource
  void typeThatCannotTakeALateMissGetsTheSourcesValueOrTheTiers(OtherResult result) {
    assertThat(Call.result(result.call(books, "there"))).isEqualTo("shared");
    remote.set(null);
    Pause pause = remote.pauseNextRead();
    Call<String> call = Call.onNewThread(() -> Call.result(result.call(books, KEY)));
    pause.awaitReached();

    pause.resume();

    assertThat(call.result()).isEqualTo("old");
    assertThat(isCached()).isTrue();
    assertThat(offeredTtls).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void suchATypeNeverHoldsUpAnEventLoop(OtherResult result) {
    Mono<String> call = Mono.fromFuture(() -> result.call(books, KEY));

    assertThat(call.subscribeOn(Schedulers.parallel()).block()).isEqualTo("old");

    assertThat(remote.reads).hasValue(0);
    assertThat(offeredTtls).isEmpty();
    assertThat(isCached()).isTrue();
  }

  private record Answer(Object value, Duration ttlLeft, List<Duration> offeredTtls)
      implements SharedTier.Lookup {

    @Override
    public boolean found() {
      return value != null;
    }

    @Override
    public void fill(Object value, Duration ttl) {
      offeredTtls.add(ttl);
    }
  }
}
