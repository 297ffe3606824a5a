package dev.larder.spring.internal.registry;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.internal.settings.LarderSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Phaser;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.mock.env.MockEnvironment;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CacheTableTest {
  private final CacheFactory factory =
      new CacheFactory(
          new DefaultListableBeanFactory(), LarderSettings.from(new MockEnvironment()));
  private final CacheTable table = new CacheTable(new CacheLimit(-1, name -> false));

  @AfterEach
  void endThreads() {
    factory.close();
  }

  private ManagedCache make(String name, Consumer<ManagedCache> attach) {
    return table.make(name, () -> factory.create(name), attach);
  }

  private ManagedCache make(String name) {
    return make(name, cache -> {});
  }

  /** Returns once the other thread has finished or is waiting. */
  private Future<ManagedCache> makeElsewhere(String name, Consumer<ManagedCache> attach) {
    FutureTask<ManagedCache> task = new FutureTask<>(() -> make(name, attach));
    Thread thread = new Thread(task);
    thread.start();
    await()
        .atMost(30, SECONDS)
        .until(() -> task.isDone() || thread.getState() == Thread.State.WAITING);
    return task;
  }

  @Test
  void aSlowRestoreHoldsUpOnlyTheCallersOfThatCache() throws Exception {
    CompletableFuture<Void> restored = new CompletableFuture<>();
    Future<ManagedCache> maker = makeElsewhere("Aa", cache -> restored.join());
    Future<ManagedCache> waiter = makeElsewhere("Aa", cache -> {});

    // The two names have one hash code, so they would share a lock in the map.
    assertThat(make("BB").name()).isEqualTo("BB");
    assertThat(table.find("Aa")).isNull();
    assertThat(waiter).isNotDone();

    restored.complete(null);
    assertThat(waiter.get()).isSameAs(maker.get()).isSameAs(table.find("Aa"));
  }

  @Test
  void afterAFailedAttachTheEngineIsClosedAndTheNextCallerTriesAgain() {
    List<ManagedCache> failed = new ArrayList<>();
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                make(
                    "a",
                    cache -> {
                      failed.add(cache);
                      cache.engine().put(1, "one");
                      throw new IllegalStateException("No");
                    }));
    assertThat(failed.get(0).engine().size()).isZero();
    assertThat(make("a")).isNotSameAs(failed.get(0));
  }

  @Test
  void aRestoreMayAskForItsOwnCache() {
    List<ManagedCache> seen = new ArrayList<>();
    ManagedCache made = make("a", cache -> seen.add(make("a")));
    assertThat(seen).containsExactly(made);
  }

  @Test
  void twoRestoresMayAskForEachOther() throws Exception {
    Phaser both = new Phaser(2);
    Future<ManagedCache> a =
        makeElsewhere(
            "a",
            cache -> {
              both.arriveAndAwaitAdvance();
              make("b");
            });
    ManagedCache b =
        make(
            "b",
            cache -> {
              both.arriveAndAwaitAdvance();
              make("a");
            });
    assertThat(List.of(a.get(), b)).containsExactlyInAnyOrderElementsOf(table.all());
  }

  @Test
  void aCustomizerThatAsksForItsOwnCacheIsTold() {
    assertThatIllegalStateException()
        .isThrownBy(() -> table.make("a", () -> make("a"), cache -> {}))
        .withMessageContaining("LarderCustomizer");
  }
}
