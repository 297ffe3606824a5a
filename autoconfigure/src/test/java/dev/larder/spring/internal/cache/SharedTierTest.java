package dev.larder.spring.internal.cache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.Tags;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import org.aspectj.lang.JoinPoint;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Pins when the adapter asks and tells a tier. The Redis tests cover the real one. */
class SharedTierTest extends CachingTest {
  private final Source remote = new Source();
  private final List<Duration> offeredTtls = new CopyOnWriteArrayList<>();

  /** Has no order, so it runs inside the cache's advice. */
  @Aspect
  @EnableAspectJAutoProxy
  static class Audit {
    final List<Object> seen = new CopyOnWriteArrayList<>();

    @Before("within(dev.larder.spring.internal.cache.Books)")
    public void note(JoinPoint call) {
      seen.addAll(List.of(call.getArgs()));
    }
  }

  @BeforeEach
  void startWithATier() {
    context.register(Audit.class);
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
    assertThat(stats().loads()).isZero();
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

  @ParameterizedTest
  @EnumSource
  void valueThatAChangeOvertookIsNotOffered(Style style) {
    remote.set(null);
    Pause pause = source.pauseNextRead();
    Call<String> slow = startHeld(style, pause);

    books.evict(KEY);
    pause.resume();

    assertThat(slow.result()).isEqualTo("old");
    assertThat(offeredTtls).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void valueThatMemoryHasNoRoomForIsStillOffered(Style style) {
    remote.set(null);
    cache().getNativeCache().resize(0);

    assertThat(style.get(books, KEY)).isEqualTo("old");

    assertThat(offeredTtls).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void loadIsTheMethodsTimeWithoutTheTiers(Style style) {
    remote.row = () -> passing(ofSeconds(5), null);
    source.row = () -> passing(ofSeconds(2), "old");

    style.get(books, KEY);

    assertThat(stats().loads()).isEqualTo(1);
    assertThat(stats().loadTime()).isEqualTo(ofSeconds(2));
  }

  @ParameterizedTest
  @EnumSource(names = "(FUTURE|MONO|FLUX).*", mode = EnumSource.Mode.MATCH_ALL)
  void aspectInsideTheCacheSeesAMethodThatRunsOnTheTiersThread(Style style) {
    remote.set(null);
    Pause pause = remote.pauseNextRead();
    Call<String> call = startHeld(style, pause);

    Call.onNewThread(Executors.callable(pause::resume)).result();

    assertThat(call.result()).isEqualTo("old");
    assertThat(source.lastReader).isNotSameAs(Thread.currentThread());
    assertThat(context.getBean(Audit.class).seen).containsExactly(KEY);
  }

  @Test
  void lateMissClaimsTheKeyOfAnAnnotationThatSpringNeverLooksAt() {
    remote.set(null);
    books.monoUnderTwoKeys("calm").block();
    Pause pause = remote.pauseNextRead();
    CompletableFuture<String> raced = books.monoUnderTwoKeys("raced").toFuture();

    cache("shelf").evict("shelved raced");
    pause.resume();

    assertThat(raced).isCompletedWithValue("old");
    assertThat(cache("shelf").getNativeCache().keys()).containsExactly("shelved calm");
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
  void otherAsynchronousTypeGetsTheSourcesValueOrTheTiers(OtherResult result) {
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
  void suchATypeAsksTheTierFromAnEventLoopWithoutHoldingItUp(OtherResult result) {
    remote.set(null);
    Pause pause = remote.pauseNextRead();

    CompletableFuture<String> pending =
        Mono.fromSupplier(() -> result.call(books, KEY)).subscribeOn(Schedulers.parallel()).block();
    assertThat(source.reads).hasValue(0);
    pause.resume();

    assertThat(Call.result(pending)).isEqualTo("old");
    assertThat(offeredTtls).hasSize(1);
    assertThat(isCached()).isTrue();
    assertThat(Call.result(result.call(books, KEY))).isEqualTo("old");
  }

  private record Answer(Object value, Duration ttlLeft, List<Duration> offeredTtls)
      implements SharedTier.Lookup {

    @Override
    public boolean found() {
      return value != null;
    }

    @Override
    public void fill(Object value, Duration ttl, Tags tags) {
      offeredTtls.add(ttl);
    }
  }
}
