package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

class FaultTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  private final RedisServer redis = deployment.redis;

  @Test
  void catchesUpAfterADisconnectAndKeepsTheRest() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.shop().local("changed", () -> "old");
    b.shop().local("kept", () -> "old");
    b.cutOff();
    for (int i = 0; i < 2 * Session.READ_COUNT; i++) {
      a.local().evict(i);
    }
    a.local().evict("changed");
    deployment.settle(a);

    b.network().mend();
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).containsExactly("kept");
  }

  @Test
  void clearsWhenTheStreamWasTrimmedPastItsPositionButLeavesRedisItsValues() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.shop().local("k", () -> "old");
    b.cutOff();
    a.local().evict("k");
    deployment.settle(a);
    a.shared().put("other", "v");
    deployment.settle(a);
    redis.call("XTRIM", Deployment.STREAM, "MAXLEN", "1");

    b.network().mend();
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
    assertThat(b.shop().shared("other", NO_LOAD)).isEqualTo("v");
  }

  @Test
  void clearsWhenRedisComesBackEmpty() {
    AppInstance a = deployment.start();
    a.shop().local("k", () -> "old");
    a.cache("plain").put("k", "kept");

    redis.kill();
    redis.start();
    deployment.settle(a);

    assertThat(a.memory("local").keys()).isEmpty();
    assertThat(a.memory("plain").keys()).containsExactly("k");
  }

  @Test
  void clearsWhenRedisIsFlushedUnderIt() {
    AppInstance a = deployment.start();
    a.shop().local("k", () -> "old");

    redis.call("FLUSHALL");

    await().until(() -> a.memory("local").keys().isEmpty());
  }

  @Test
  void aRedisThatWentBackInTimeResurrectsNothing() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    a.shared().put("k", "old");
    deployment.settle(a, b);
    b.shop().local("k", () -> "old");
    redis.call("SAVE");
    // So the backup ends just where b has read to, and only a can know that something is missing.
    b.cutOff();
    a.shop().delete("k");
    deployment.settle(a);

    redis.kill();
    redis.start();
    b.network().mend();
    deployment.settle(a, b);

    assertThat(a.shared().get("k")).isNull();
    assertThat(b.local().get("k")).isNull();
  }

  @Test
  void changesMadeWhileRedisIsAwayAreSentLater() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.shop().local("k", () -> "old");
    b.shop().shared("k", () -> "old");
    a.cutOff();

    a.shop().update("k", "new");
    assertThat(a.status("local")).containsEntry("queued", 1).containsKey("problem");
    a.network().mend();
    deployment.settle(a, b);

    assertThat(b.local().get("k")).isNull();
    assertThat(b.shop().shared("k", NO_LOAD)).isEqualTo("new");
    assertThat(a.status("local")).doesNotContainKey("problem");
  }

  @Test
  void aFullQueueBecomesAClear() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.shop().local("untouched", () -> "old");
    a.cutOff();

    for (int i = 0; i <= Outbox.MAX_CHANGES; i++) {
      a.local().evict(i);
    }
    assertThat(a.status("local")).containsEntry("queued", 1);
    a.network().mend();
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  void stopsServingWhenOutOfTouchForTooLongAndResumesWhenCaughtUp() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start("larder.cluster.max-staleness=1s");
    b.shop().local("changed", () -> "old");
    b.shop().local("kept", () -> "old");
    b.cache("plain").put("k", "v");
    b.cutOff();
    a.local().evict("changed");
    deployment.settle(a);

    await().until(() -> b.status("local").get("serving").equals(false));
    await().until(() -> b.local().get("kept") == null);
    assertThat(b.cache("plain").get("k")).isNotNull();
    assertThat(Duration.parse((String) b.status("local").get("lag")))
        .isGreaterThan(Duration.ofMillis(900));

    b.network().mend();
    await().until(() -> b.local().get("kept") != null);
    assertThat(b.local().get("changed")).isNull();
  }

  @Test
  void startsWithoutRedisAndJoinsLater() {
    redis.kill();
    AppInstance a = deployment.launch();
    assertThat(a.shop().shared("k", () -> "early")).isEqualTo("early");
    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("early");
    assertThat(a.status("shared")).containsEntry("connected", false);

    redis.start();
    deployment.settle(a);

    assertThat(a.shop().shared("k", () -> "later")).isEqualTo("later");
    deployment.awaitValue("s=k");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFrozenRedisCostsOneTimeoutAndThenNoWaiting() {
    AppInstance blocking = deployment.start("larder.cluster.timeout=100ms");
    AppInstance reactive = deployment.start("larder.cluster.timeout=100ms");
    redis.freeze();

    assertThat(blocking.shop().shared("k", () -> "loaded")).isEqualTo("loaded");
    assertThat(reactive.shop().sharedMono("k", () -> "loaded").block()).isEqualTo("loaded");

    assertThat(blocking.isConnected()).isFalse();
    assertThat(reactive.shop().sharedMono("next", () -> "loaded").toFuture()).isDone();
    redis.thaw();
    deployment.settle(blocking, reactive);
  }

  @Test
  void reactiveCallsAndChangesDoNotWaitForRedis() {
    AppInstance a = deployment.start();
    CompletableFuture<Void> gate = a.network().delay();

    CompletableFuture<Object> thread =
        a.shop().sharedMono("k", () -> Thread.currentThread().getName()).toFuture();
    a.shared().put("put", "v");
    a.shared().evict("evicted");
    assertThat(thread).isNotDone();
    gate.complete(null);

    assertThat(thread.join()).isEqualTo("larder-redis-callback");
  }

  @Test
  void anInterruptedCallerStopsWaitingAndKeepsItsFlag() {
    AppInstance a = deployment.start();
    CompletableFuture<Void> gate = a.network().delay();

    Thread.currentThread().interrupt();
    Object value = a.shop().shared("k", () -> "loaded");

    assertThat(Thread.interrupted()).isTrue();
    assertThat(value).isEqualTo("loaded");
    assertThat(a.isConnected()).isTrue();
    gate.complete(null);
  }

  @Test
  void aFullRedisStillCarriesEvictions() {
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.shop().shared("k", () -> "old");
    deployment.awaitValue("s=k");
    redis.call("CONFIG", "SET", "maxmemory", "1");

    a.shared().evict("k");
    deployment.settle(a, b);

    assertThat(b.shop().shared("k", () -> "new")).isEqualTo("new");
    assertThat(b.isConnected()).isTrue();
  }
}
