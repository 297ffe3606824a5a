package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.Weigher;
import dev.larder.internal.Engine;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.entry.WeightUnit;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.spring.LarderCache;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.registry.CacheRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class CacheManagerTest {
  private final AtomicLong now = new AtomicLong();
  private final ApplicationContextRunner onFakeClock =
      CACHING.withBean(
          LarderCustomizer.class, () -> (name, builder) -> builder.timeSource(now::get));

  private static LarderCache cache(ApplicationContext context, String name) {
    return context.getBean(LarderCacheManager.class).getCache(name);
  }

  private static Engine<Object, Object> engine(ApplicationContext context, String name) {
    cache(context, name);
    return context.getBean(CacheRegistry.class).find(name).engine();
  }

  private void pass(int seconds) {
    now.addAndGet(Duration.ofSeconds(seconds).toNanos());
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void warnsOfAStaleWindowThatNoTtlOpens(CapturedOutput log) {
    CACHING
        .withPropertyValues(
            "spring.cache.cache-names=timed,endless,another",
            "larder.defaults.stale-if-error=1h",
            "larder.caches.timed.ttl=1m")
        .run(context -> assertThat(log).containsOnlyOnce("has no ttl").contains("endless"));
  }

  @Test
  void makesACacheOnceAndOnlyWhenAskedFor() {
    CACHING
        .withPropertyValues("larder.caches.a.ttl=1m")
        .run(
            context -> {
              CacheManager manager = context.getBean(CacheManager.class);
              assertThat(manager.getCacheNames()).isEmpty();
              assertThat(manager.getCache("b")).isSameAs(manager.getCache("b"));
              assertThat(manager.getCacheNames()).containsExactly("b");
            });
  }

  @Test
  void cacheNamesFixesTheSet() {
    CACHING
        .withPropertyValues("spring.cache.cache-names=b, a")
        .run(
            context -> {
              assertThat(context.getBean(CacheRegistry.class).all()).hasSize(2);
              assertThat(cache(context, "c")).isNull();
              assertThat(context.getBean(CacheManager.class).getCacheNames())
                  .containsExactly("b", "a");
            });
  }

  @Test
  void boundsAndPolicyReachTheEngine() {
    CACHING
        .withBean(
            "length", Weigher.class, () -> (Weigher<Object, String>) (key, value) -> value.length())
        .withPropertyValues(
            "larder.caches.a.max-memory=1KB",
            "larder.caches.a.policy=fifo",
            "larder.caches.a.size-advice=false",
            "larder.caches.b.max-weight=9",
            "larder.caches.b.weigher=length")
        .run(
            context -> {
              Engine<Object, Object> a = engine(context, "a");
              assertThat(a.contents().maxWeight()).isEqualTo(1024);
              assertThat(a.contents().weightUnit()).isEqualTo(WeightUnit.BYTES);
              assertThat(a.contents().policy()).isEqualTo(Policy.FIFO);
              assertThat(a.contents().observer()).isSameAs(TrafficObserver.NONE);
              Engine<Object, Object> b = engine(context, "b");
              b.put(1, "four");
              assertThat(b.weight()).isEqualTo(4);
              assertThat(b.contents().observer()).isInstanceOf(SizeAdvisor.class);
            });
  }

  @Test
  void lifetimesReachTheEngine() {
    onFakeClock
        .withBean("brief", Expiry.class, () -> (key, value) -> Duration.ofSeconds(1))
        .withPropertyValues(
            "larder.defaults.ttl=1m",
            "larder.caches.idle.time-to-idle=5s",
            "larder.caches.brief.expiry=brief",
            "larder.caches.jitter.ttl-jitter=50%")
        .run(
            context -> {
              for (String name : new String[] {"plain", "idle", "brief"}) {
                cache(context, name).put(1, "one");
              }
              pass(6);
              assertThat(cache(context, "plain").get(1)).isNotNull();
              assertThat(cache(context, "idle").get(1)).isNull();
              assertThat(cache(context, "brief").get(1)).isNull();
              pass(60);
              assertThat(cache(context, "plain").get(1)).isNull();
              assertThat(engine(context, "jitter").access().ttlFor(1, "one"))
                  .isLessThan(Duration.ofMinutes(1));
            });
  }

  @Test
  void staleWindowsReachTheEngine() {
    onFakeClock
        .withPropertyValues(
            "larder.defaults.ttl=1s",
            "larder.caches.once.serve-stale-once=1m",
            "larder.caches.revalidate.stale-while-revalidate=1m",
            "larder.caches.error.stale-if-error=1m")
        .run(
            context -> {
              Larder<Object, Object> once = engine(context, "once");
              Larder<Object, Object> revalidate = engine(context, "revalidate");
              Larder<Object, Object> error = engine(context, "error");
              once.put(1, "old");
              revalidate.put(1, "old");
              error.put(1, "old");
              pass(2);
              assertThat(new Object[] {once.get(1), once.get(1)}).containsExactly("old", null);
              assertThat(new Object[] {revalidate.get(1), revalidate.get(1)})
                  .containsExactly(null, "old");
              assertThat(
                      error.get(
                          1,
                          key -> {
                            throw new IllegalStateException("down");
                          }))
                  .isEqualTo("old");
            });
  }

  @Test
  void disposalAndNullSettingsReachTheCache() {
    AtomicLong closed = new AtomicLong();
    CACHING
        .withBean("always", Evicter.class, () -> key -> true)
        .withPropertyValues(
            "larder.defaults.evicter=always",
            "larder.defaults.close-on-removal=true",
            "larder.defaults.cache-null-values=false")
        .run(
            context -> {
              LarderCache cache = cache(context, "a");
              cache.put(1, (AutoCloseable) closed::incrementAndGet);
              cache.getNativeCache().lease(1).close();
              assertThat(closed).hasValue(1);
              assertThat(cache.<Object>get(2, () -> null)).isNull();
              assertThat(cache.get(2)).isNull();
            });
  }

  @Test
  void aCustomizerHasTheLastWord() {
    CACHING
        .withBean(
            LarderCustomizer.class, () -> (name, builder) -> builder.maxEntries(name.length()))
        .withPropertyValues("larder.defaults.max-memory=1MB")
        .run(context -> assertThat(engine(context, "abc").contents().maxWeight()).isEqualTo(3));
  }

  @Configuration(proxyBeanMethods = false)
  static class BootCustomizers {
    @Bean
    CacheManagerCustomizer<LarderCacheManager> ours() {
      return manager -> manager.getCache("customized");
    }

    @Bean
    CacheManagerCustomizer<ConcurrentMapCacheManager> theirs() {
      return manager -> manager.getCache("wrong");
    }
  }

  @Test
  void appliesBootsCustomizersOfItsOwnType() {
    CACHING
        .withUserConfiguration(BootCustomizers.class)
        .run(
            context ->
                assertThat(context.getBean(CacheManager.class).getCacheNames())
                    .containsExactly("customized"));
  }

  @Test
  void resettingEmptiesTheCachesAndKeepsThem() {
    CACHING.run(
        context -> {
          LarderCache cache = cache(context, "a");
          cache.put(1, "one");
          context.getBean(CacheManager.class).resetCaches();
          assertThat(cache.get(1)).isNull();
          assertThat(cache(context, "a")).isSameAs(cache);
        });
  }

  static class Prices {
    Prices(CacheManager manager) {
      manager.getCache("prices");
    }

    @Cacheable("prices")
    public String of(int id) {
      return "12.50";
    }
  }

  record PriceWeigher(Prices prices) implements Weigher<Object, String> {
    @Override
    public long weigh(Object key, String value) {
      return value.length();
    }
  }

  @Test
  void aWeigherMayDependOnABeanThatAsksForItsCache() {
    CACHING
        .withBean("priceWeigher", PriceWeigher.class)
        .withBean(Prices.class)
        .withPropertyValues("larder.defaults.max-weight=99", "larder.defaults.weigher=priceWeigher")
        .run(
            context -> {
              context.getBean(Prices.class).of(1);
              assertThat(engine(context, "prices").weight()).isEqualTo(5);
            });
  }
}
