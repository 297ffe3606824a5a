package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.store.ChangeListener;
import dev.larder.spring.internal.cache.SharedTier;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.Cache;
import org.springframework.core.Ordered;

class SharedRaceTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  private final Interloper interloper = new Interloper();

  static Stream<Named<Consumer<Cache>>> changes() {
    return Stream.of(
        Named.of("evict", cache -> cache.evict("k")),
        Named.of("put", cache -> cache.put("k", "new")),
        Named.of("clear", Cache::clear));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aSlowFillDoesNotOverwriteANewerChange(Consumer<Cache> change) {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();

    // A sync load offers its value to Redis even when it is void here.
    a.shop()
        .sharedSync(
            "k",
            () -> {
              change.accept(b.shared());
              deployment.settle(b);
              return "old";
            });
    a.shared().evict("follows the fill on its connection");
    deployment.settle(a, b);

    assertThat(b.shop().shared("k", () -> "new")).isEqualTo("new");
    assertThat(a.shop().shared("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void theSlowerOfTwoFillsGivesWay() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();

    a.shop()
        .shared(
            "k",
            () -> {
              b.shop().shared("k", () -> "first");
              deployment.awaitValue("s=k");
              return "second";
            });

    await().until(() -> a.shop().shared("k", NO_LOAD).equals("first"));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aDelayedPutDoesNotOverwriteALaterChange(Consumer<Cache> change) {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    warmUp(a);
    CompletableFuture<Void> gate = a.network().delay();
    a.shared().put("k", "old");
    await().until(() -> a.network().isHolding("s=k"));

    change.accept(b.shared());
    deployment.settle(b);
    gate.complete(null);
    deployment.settle(a, b);

    assertThat(b.shop().shared("k", () -> "new")).isEqualTo("new");
    assertThat(a.shop().shared("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void aPutOfAnEndedSessionDoesNotOverwriteTheSameInstancesNextOne() {
    AppInstance a = deployment.start("larder.cluster.timeout=1s");
    warmUp(a);
    CompletableFuture<Void> gate = a.network().delay();
    a.shared().put("k", "old");
    await().until(() -> a.network().isHolding("s=k"));
    a.shared().put("k", "new");
    deployment.settle(a);
    long before = deployment.messages();

    gate.complete(null);
    await().until(() -> deployment.messages() > before);

    assertThat(deployment.start().shop().shared("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void aValueIsNotReadBackWhileItsEvictionIsQueued() {
    AppInstance a = deployment.start();
    a.shared().put("k", "old");
    deployment.settle(a);
    CompletableFuture<Void> gate = a.network().delay();
    a.shared().evict("another");
    await().until(() -> a.network().isHolding("s=another"));

    a.shared().evict("k");
    CompletableFuture<Object> read = a.shop().sharedMono("k", () -> "new").toFuture();
    gate.complete(null);

    assertThat(read.join()).isEqualTo("new");
    deployment.awaitValue("s=k");
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aValueIsNotReadBackBeforeItsChangeIsQueued(Consumer<Cache> change) {
    AppInstance a = startWithInterloper();
    a.shared().put("k", "old");
    deployment.settle(a);

    interloper.next.set(
        () -> {
          a.memory("shared").resize(0);
          a.memory("shared").resize(10);
          assertThat(a.shared().get("k")).isNull();
        });
    change.accept(a.shared());

    assertThat(interloper.finished).isTrue();
    assertThat(a.shop().shared("k", () -> "new")).isEqualTo("new");
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aPutThatIsHeardOfAfterALaterChangeIsNotShared(Consumer<Cache> change) {
    AppInstance a = startWithInterloper();

    interloper.next.set(() -> change.accept(a.shared()));
    a.shared().put("k", "old");
    deployment.settle(a);

    assertThat(interloper.finished).isTrue();
    assertThat(deployment.start().shop().shared("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void aLookupBetweenAPutAndItsQueueingDoesNotReadTheOldValue() {
    AppInstance a = startWithInterloper();
    a.shared().put("k", "old");
    deployment.settle(a);
    Cluster cluster = a.context().getBean(ClusterFeature.class).start();
    SharedTier tier =
        cluster.tier(
            cluster.member(a.context().getBean(CacheRegistry.class).find("shared")), false);

    interloper.next.set(() -> assertThat(tier.lookup("k").value()).isEqualTo("new"));
    a.shared().put("k", "new");

    assertThat(interloper.finished).isTrue();
  }

  /** Has Redis learn the scripts, so that a held request is the one that takes effect. */
  private void warmUp(AppInstance instance) {
    instance.shared().put("warm", "up");
    deployment.settle(instance);
  }

  private AppInstance startWithInterloper() {
    deployment.beans = context -> context.registerBean(Interloper.class, () -> interloper);
    AppInstance instance = deployment.start();
    deployment.beans = context -> {};
    return instance;
  }

  /**
   * Acts as another thread might, after a change took effect and before the cluster hears of it.
   */
  static final class Interloper implements CacheFeature, Ordered, ChangeListener<Object, Object> {
    final AtomicReference<Runnable> next = new AtomicReference<>();
    volatile boolean finished;

    @Override
    public String name() {
      return "interloper";
    }

    @Override
    public int getOrder() {
      return HIGHEST_PRECEDENCE;
    }

    @Override
    public void attach(ManagedCache cache) {
      cache.engine().changes().addListener(this);
    }

    @Override
    public void removed(Object key) {
      cleared();
    }

    @Override
    public void cleared() {
      Runnable action = next.getAndSet(null);
      if (action != null) {
        action.run();
        finished = true;
      }
    }
  }
}
