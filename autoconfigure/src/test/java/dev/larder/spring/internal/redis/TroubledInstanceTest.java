package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.snapshot.Codec;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Redis is well, and the trouble is in the application. */
class TroubledInstanceTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  @ParameterizedTest
  @ValueSource(strings = {"encode k", "decode k", "encode new"})
  void aChangeThatRunsOutOfMemoryOnItsWayBecomesAClear(String step) {
    AtomicBoolean full = new AtomicBoolean();
    AppInstance a = start(failingAt(step, full));
    AppInstance b = start(any -> {});
    b.shared().put("k", "old");
    deployment.settle(a, b);

    full.set(true);
    a.shared().put("k", "new");
    deployment.settle(a, b);

    assertThat(b.shared().get("k")).isNull();
  }

  @Test
  void aMessageThatRunsOutOfMemoryClearsAndTheNextIsApplied() {
    AppInstance a = start(any -> {});
    AppInstance b = start(failingAt("decode k", new AtomicBoolean(true)));
    b.shop().local("k", () -> "old");
    a.local().evict("k");
    deployment.settle(a, b);
    assertThat(b.memory("local").keys()).isEmpty();
    assertThat(b.problem("local")).contains("cannot be read here");

    List.of("next", "kept").forEach(key -> b.shop().local(key, () -> "old"));
    a.local().evict("next");
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).containsExactly("kept");
  }

  @Test
  void aLoopOutlivesAnErrorAndReportsItWithoutItsMessage() {
    AtomicInteger turns = new AtomicInteger();
    try (Threads threads = new Threads(null)) {
      threads.repeat(
          "test",
          () -> {
            turns.incrementAndGet();
            throw new OutOfMemoryError("secret");
          });

      await().until(() -> turns.get() > 2);
      assertThat(threads.failure.current()).contains("OutOfMemoryError").doesNotContain("secret");
    }
  }

  @Test
  void aRemovalHookThatBlocksHoldsUpNoLaterChange() {
    CompletableFuture<Void> release = new CompletableFuture<>();
    CompletableFuture<Void> entered = new CompletableFuture<>();
    Hooks<Object, Object> blocking =
        new Hooks<>() {
          @Override
          public void onRemoval(Object key, Object value, RemovalCause cause) {
            entered.complete(null);
            release.join();
          }
        };
    deployment.beans = context -> context.registerBean("blocking", Hooks.class, () -> blocking);
    AppInstance a = deployment.start();
    AppInstance b = deployment.start("larder.caches.local.hooks=blocking");
    List.of("first", "second").forEach(key -> b.shop().local(key, () -> "old"));

    try {
      a.local().evict("first");
      await().until(entered::isDone);
      a.local().evict("second");
      deployment.settle(a, b);

      assertThat(b.memory("local").keys()).isEmpty();
    } finally {
      release.complete(null);
    }
  }

  @Test
  void anEvictionOfAPersistentSharedKeyEncodesItOnce(@TempDir Path directory) {
    List<String> steps = new CopyOnWriteArrayList<>();
    AppInstance a =
        start(
            steps::add,
            "larder.caches.shared.persistent=true",
            "larder.snapshot.directory=" + directory);

    a.shared().evict("k");
    deployment.settle(a);

    assertThat(steps).containsOnlyOnce("encode k");
  }

  @Test
  void aStoppedContextLetsGoOfRedisAndServesNothingUntilItHasCaughtUp() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    List.of("changed", "kept").forEach(key -> b.shop().local(key, () -> "old"));
    a.context().stop();
    b.context().stop();

    assertThat(b.local().get("kept")).isNull();
    await().until(() -> deployment.redis.info("connected_clients").equals("1"));

    a.context().start();
    a.local().evict("changed");
    deployment.settle(a);
    b.context().start();

    await().until(() -> b.local().get("kept") != null);
    assertThat(b.local().get("changed")).isNull();
  }

  private static Consumer<String> failingAt(String step, AtomicBoolean armed) {
    return taken -> {
      if (armed.get() && taken.equals(step)) {
        throw new OutOfMemoryError();
      }
    };
  }

  private AppInstance start(Consumer<String> step, String... settings) {
    deployment.beans =
        context -> context.registerBean(Codec.class, () -> new PlainTextCodec("1", step));
    return deployment.start(settings);
  }
}
