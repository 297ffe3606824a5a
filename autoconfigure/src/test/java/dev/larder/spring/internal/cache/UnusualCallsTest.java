package dev.larder.spring.internal.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.support.NullValue;

/** Calls in which Spring does not simply get a key and then put it. */
class UnusualCallsTest extends CachingTest {

  @ParameterizedTest
  @ValueSource(strings = {"mono", "flux", "future", "stage"})
  void everyCacheOfAnAsynchronousMethodIsFilledUnlessItChangedMeanwhile(String type) {
    start();
    assertThat(inBoth(type, "calm")).isCompletedWithValue("old");
    Pause pause = source.pauseNextRead();
    CompletableFuture<String> raced = inBoth(type, "raced");

    cache("shelf").evict("raced");
    pause.resume();

    assertThat(raced).isCompletedWithValue("old");
    assertThat(cache().getNativeCache().keys()).containsExactlyInAnyOrder("calm", "raced");
    assertThat(cache("shelf").getNativeCache().keys()).containsExactly("calm");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mono", "flux", "stage"})
  void resultReplacesAnOlderOneInACacheThatSpringNeverAsked(String type) {
    start();
    cache("shelf").put(KEY, "older");

    assertThat(inBoth(type, KEY)).isCompletedWithValue("old");

    assertThat(cache("shelf").get(KEY).get()).isEqualTo(cached());
  }

  private CompletableFuture<String> inBoth(String type, String key) {
    return switch (type) {
      case "mono" -> books.monoInBoth(key).toFuture();
      case "flux" -> books.fluxInBoth(key).single().toFuture();
      case "future" -> books.futureInBoth(key);
      default -> books.stageInBoth(key).toCompletableFuture();
    };
  }

  @ParameterizedTest
  @EnumSource
  void resultThatOvertookAStuckRemovalHookIsReturnedButNotStored(OtherResult result) {
    Pause writing = new Pause();
    onRemoval((value, cause) -> writing.block());
    start("hooks=onRemoval");
    books.update(KEY, "unsaved");
    Call<Boolean> evicting = Call.onNewThread(() -> cache().evictIfPresent(KEY));
    writing.awaitReached();

    assertThat(Call.result(result.call(books, KEY))).isEqualTo("old");

    assertThat(isCached()).isFalse();
    writing.resume();
    assertThat(evicting.result()).isTrue();
  }

  @Test
  void expressionThatReadsTheCacheDoesNotDisturbTheFill() {
    start();

    books.unlessVetoed(KEY);

    assertThat(cached()).isEqualTo("old");
  }

  @Test
  void expressionThatReadsTheKeyAgainDoesNotHideAnEvict() {
    start();
    source.row =
        () -> {
          books.evict(KEY);
          return "old";
        };

    books.unlessVetoed(KEY);

    assertThat(isCached()).isFalse();
  }

  @Test
  void interceptorThatForcesAMissReplacesTheValue() {
    CacheInterceptor refreshing =
        new CacheInterceptor() {
          @Override
          protected Cache.ValueWrapper doGet(Cache cache, Object key) {
            return null;
          }
        };
    refreshing.setCacheOperationSource(new AnnotationCacheOperationSource());
    context.registerBean("refreshing", CacheInterceptor.class, () -> refreshing);
    start();
    ProxyFactory proxy = new ProxyFactory(new Books(source));
    proxy.addAdvice(refreshing);
    Books refreshed = (Books) proxy.getProxy();

    refreshed.plain(KEY);
    assertThat(cached()).isEqualTo("old");
    source.set("new");
    refreshed.plain(KEY);

    assertThat(cached()).isEqualTo("new");
  }

  @Test
  void springsNullValueIsACachedNullWhicheverWayItComes() {
    start();

    cache().put("put", NullValue.INSTANCE);
    cache().putIfAbsent("absent", NullValue.INSTANCE);
    assertThat(cache().get("loaded", () -> NullValue.INSTANCE)).isNull();
    assertThat(cache().retrieve("async", () -> completedFuture(NullValue.INSTANCE)).join())
        .isNull();
    cache().misses.begin("filled").fill(NullValue.INSTANCE);

    assertThat(cache().getNativeCache().keys())
        .hasSize(5)
        .allSatisfy(key -> assertThat(cache().get(key).get()).isNull());
  }

  @Test
  void springsNullValueEvictsWhereNullsAreNotCached() {
    start("cache-null-values=false");
    cache().put(KEY, "old");

    cache().put(KEY, NullValue.INSTANCE);

    assertThat(cache().get(KEY)).isNull();
  }
}
