package dev.larder.spring.internal.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.Hooks;
import dev.larder.Lease;
import dev.larder.RemovalCause;
import dev.larder.spring.LarderCache;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.call.CachedMethods;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

@ExtendWith(OutputCaptureExtension.class)
class RemovalTest {
  private final List<String> disposed = new CopyOnWriteArrayList<>();
  private Runnable inHook = () -> {};

  @EnableCaching
  static class Library {
    private final AtomicInteger calls = new AtomicInteger();

    @Cacheable("titles")
    public int title(int id) {
      return calls.incrementAndGet();
    }

    @Cacheable(cacheNames = "titles", sync = true)
    public CompletableFuture<Integer> later(String id) {
      return CompletableFuture.completedFuture(calls.incrementAndGet());
    }
  }

  private final Hooks<Object, Object> hooks =
      new Hooks<>() {
        @Override
        public void onRemoval(Object key, Object value, RemovalCause cause) {
          disposed.add(value + " " + cause);
          inHook.run();
        }
      };

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Library.class)
          .withConfiguration(AutoConfigurations.of(LarderAutoConfiguration.class))
          .withBean(LarderCustomizer.class, () -> (name, builder) -> builder.hooks(hooks));

  private void withManager(Consumer<LarderCacheManager> test, String... settings) {
    runner
        .withPropertyValues(settings)
        .run(context -> test.accept(context.getBean(LarderCacheManager.class)));
  }

  @Test
  void valuesAreDisposedOfOnceAndALeasedOneAfterItsLease() {
    withManager(
        manager -> {
          LarderCache cache = manager.getCache("acme");
          cache.put(1, "plain");
          cache.put(2, "leased");
          Lease<Object> lease = cache.getNativeCache().lease(2);

          assertThat(manager.removeCache("acme")).isTrue();
          assertThat(disposed).containsExactly("plain EXPLICIT");
          lease.close();

          assertThat(disposed).containsExactly("plain EXPLICIT", "leased EXPLICIT");
          assertThat(manager.removeCache("acme")).isFalse();
          assertThat(manager.getCacheNames()).containsExactly("titles");
        });
  }

  @Test
  void aKeptReferenceStoresNothingAndItsChangesReachTheNewCache() {
    withManager(
        manager -> {
          Cache old = manager.getCache("acme");
          manager.removeCache("acme");
          Cache fresh = manager.getCache("acme");
          List.of(1, 2, 3).forEach(key -> fresh.put(key, "loaded"));

          assertThat(old.get(3, () -> "from the source")).isEqualTo("from the source");
          old.evict(1);
          old.put(2, "newer");

          assertThat(old.get(2)).isNull();
          assertThat(manager.getCache("acme").getNativeCache().keys()).containsExactly(3);
          old.clear();
          assertThat(fresh.get(3)).isNull();
        });
  }

  @Test
  void aRunningLoadAnswersItsCallerAndIsStoredNowhere() {
    withManager(
        manager -> {
          CompletableFuture<String> source = new CompletableFuture<>();
          CompletableFuture<String> answer = manager.getCache("acme").retrieve(1, () -> source);

          manager.removeCache("acme");
          Cache fresh = manager.getCache("acme");
          source.complete("old");

          assertThat(answer.join()).isEqualTo("old");
          assertThat(fresh.get(1)).isNull();
          assertThat(disposed).containsExactly("old REFUSED");
        });
  }

  @Test
  void aTransactionThatCommitsAfterTheRemovalStillEvicts() {
    var database = new DriverManagerDataSource("jdbc:h2:mem:");
    var transaction = new TransactionTemplate(new DataSourceTransactionManager(database));
    withManager(
        manager -> {
          transaction.executeWithoutResult(
              status -> {
                manager.getCache("acme").evict(1);
                manager.removeCache("acme");
                manager.getCache("acme").getNativeCache().put(1, "the row before the commit");
              });

          assertThat(manager.getCache("acme").get(1)).isNull();
        },
        "larder.transaction-aware=true");
  }

  @Test
  void annotatedMethodsGoOnWithANewCacheAndTheirHitsStayDirect() {
    runner
        .withPropertyValues("spring.cache.cache-names=titles", "larder.caches.titles.max-entries=7")
        .run(
            context -> {
              Library library = context.getBean(Library.class);
              LarderCacheManager manager = context.getBean(LarderCacheManager.class);
              assertThat(List.of(library.title(1), library.later("a").join()))
                  .containsExactly(1, 2);

              manager.removeCache("titles");

              assertThat(List.of(library.title(1), library.title(1))).containsExactly(3, 3);
              assertThat(List.of(library.later("a").join(), library.later("a").join()))
                  .containsExactly(4, 4);
              ManagedCache fresh = context.getBean(CacheRegistry.class).find("titles");
              assertThat(fresh.engine().contents().maxWeight()).isEqualTo(7);
              assertThat(fresh.engine().stats().hits()).isEqualTo(2);
              assertThat(context.getBean(CachedMethods.class).of(fresh.cache()))
                  .hasSize(2)
                  .allMatch(use -> use.obstacle() == null);
            });
  }

  @Test
  void aHookMayWaitForAnotherThreadThatAsksForTheName() {
    withManager(
        manager -> {
          Cache old = manager.getCache("acme");
          old.put(1, "one");
          CompletableFuture<Cache> asked = new CompletableFuture<>();
          inHook =
              () ->
                  asked
                      .completeAsync(() -> manager.getCache("acme"))
                      .orTimeout(30, TimeUnit.SECONDS)
                      .join();

          manager.removeCache("acme");

          assertThat(asked.getNow(old)).isNotSameAs(old).isSameAs(manager.getCache("acme"));
        });
  }

  @Test
  void racingRemovalsAndUsesDisposeOfEveryValueOnceAndKeepTheCount() {
    withManager(
        manager -> {
          CompletableFuture<?> writer =
              CompletableFuture.runAsync(
                  () -> {
                    for (int i = 0; i < 2_000; i++) {
                      manager.getCache("acme").put(i, i);
                    }
                  });
          while (!writer.isDone()) {
            manager.removeCache("acme");
          }
          writer.join();
          manager.removeCache("acme");

          Awaitility.await().atMost(1, TimeUnit.MINUTES).until(() -> disposed.size() >= 2_000);
          assertThat(disposed.stream().map(line -> line.split(" ")[0])).doesNotHaveDuplicates();
          manager.getCache("last");
          assertThatIllegalStateException().isThrownBy(() -> manager.getCache("too many"));
        },
        "larder.max-caches=2");
  }

  @Test
  void runTimeNamesAreWarnedOfAtHalfTheLimitAndRefusedPastIt(CapturedOutput log) {
    withManager(
        manager -> {
          manager.getCache("a");
          assertThat(log).doesNotContain("larder.max-caches");
          List.of("b", "c").forEach(manager::getCache);
          assertThat(log).containsOnlyOnce("past 4 new names will be refused");

          assertThatIllegalStateException()
              .isThrownBy(() -> manager.getCache("d"))
              .withMessageContainingAll("'d'", "larder.max-caches is 4", "removeCache");
          manager.removeCache("a");
          assertThat(manager.getCache("d")).isNotNull();
          assertThat(manager.getCache("configured")).isNotNull();
        },
        "larder.max-caches=4",
        "larder.caches.configured.ttl=1m");
  }
}
