package dev.larder.spring.internal.call;

import static dev.larder.spring.internal.call.Reloading.awaitReloads;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.annotation.Bean;

class ReloadThreadsTest {
  private final Reloading reloading = new Reloading();

  static class Sources {
    @Bean
    static CacheResolver byArgument(CacheManager caches) {
      return call -> List.of(caches.getCache((String) call.getArgs()[0]));
    }

    @Cacheable(cacheResolver = "byArgument", key = "#p1")
    public Object read(String cache, int key, Callable<?> source) throws Exception {
      return source.call();
    }
  }

  @Test
  void hungReloadsTakeABoundedShareAndEndWithTheContext() {
    List<Thread> threads = new CopyOnWriteArrayList<>();
    Callable<?> hanging =
        () -> {
          threads.add(Thread.currentThread());
          new CountDownLatch(1).await();
          return "never";
        };
    reloading
        .app()
        .withUserConfiguration(Sources.class)
        .run(
            context -> {
              Sources sources = context.getBean(Sources.class);
              for (int key = 0; key < 100; key++) {
                sources.read("cache" + key / 20, key, () -> "old");
              }
              reloading.pass(31);

              for (int key = 0; key < 100; key++) {
                assertThat(sources.read("cache" + key / 20, key, hanging)).isEqualTo("old");
                if (key == 19) {
                  assertThat(Reloading.running(context)).isEqualTo(16);
                }
              }

              assertThat(Reloading.running(context)).isEqualTo(64);
              await().atMost(Duration.ofMinutes(1)).until(() -> threads.size() == 64);
            });

    await().atMost(Duration.ofMinutes(1)).until(() -> threads.stream().noneMatch(Thread::isAlive));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aThreadIsVirtualIfBootsAreAndHasNoOtherThreadsLocals(boolean virtual) {
    ThreadLocal<String> local = new InheritableThreadLocal<>();
    local.set("the reader's");
    Callable<?> careless =
        () -> {
          String found = local.get();
          local.set("an earlier reload's");
          return found + " on " + Thread.currentThread();
        };
    reloading
        .app()
        .withUserConfiguration(Sources.class)
        .withPropertyValues("spring.threads.virtual.enabled=" + virtual)
        .run(
            context -> {
              Sources sources = context.getBean(Sources.class);
              sources.read("prices", 0, () -> "old");
              for (int round = 0; round < 2; round++) {
                reloading.pass(31);
                sources.read("prices", 0, careless);
                awaitReloads(context);
              }

              boolean expected = virtual && Runtime.version().feature() >= 21;
              assertThat((String) Apps.cache(context, "prices").peek(0))
                  .startsWith(expected ? "null on VirtualThread" : "null on Thread")
                  .contains("larder-refresh-2");
            });
  }
}
