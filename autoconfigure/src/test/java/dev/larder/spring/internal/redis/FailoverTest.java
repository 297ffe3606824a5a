package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Another server takes the master's place, or the master comes back with older data. */
@DisabledOnOs(OS.WINDOWS)
class FailoverTest {
  /** With this timeout, Larder's own threads wait the two seconds that they do by default. */
  private static final String HASTY = "larder.cluster.timeout=2s";

  @ParameterizedTest
  @EnumSource(names = {"LETTUCE", "JEDIS"})
  void anEvictionThatASentinelFailoverLosesStaysInForce(Driver driver) {
    SentinelGroup servers = new SentinelGroup();
    try (Deployment deployment = new Deployment(servers)) {
      AppInstance a = deployment.start(driver);
      AppInstance b = deployment.start(driver);
      a.shared().put("k", "old");
      deployment.settle(a, b);
      servers.stallReplica();
      a.shared().evict("k");
      deployment.settle(a, b);

      servers.switchOver();
      // A later change must not hide the loss of the earlier one.
      a.shared().evict("other");
      servers.heal();
      deployment.settleAfterHeartbeats(a, b);

      assertThat(deployment.entry("s=k")).as("what the new master holds").hasSizeGreaterThan(32);
      assertThat(a.shared().get("k")).isNull();
      assertThat(b.shared().get("k")).isNull();
      assertThat(a.problem("shared")).contains("lost changes");
    }
  }

  @ParameterizedTest
  @EnumSource
  void anEvictionThatARestartFromABackupLosesStaysInForce(Driver driver) {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.start(driver);
      a.shared().put("k", "old");
      deployment.settle(a);
      deployment.redis.call("SAVE");
      a.shared().evict("k");
      deployment.settle(a);

      deployment.redis.kill();
      deployment.redis.start();
      a.shared().evict("other");

      assertThat(a.shared().get("k")).as("before the loss is repaired").isNull();
      AppInstance b = deployment.start(driver);
      deployment.settleAfterHeartbeats(a, b);
      assertThat(b.shared().get("k")).isNull();
      assertThat(a.problem("shared")).contains("lost changes");
    }
  }

  /** Lettuce's own timeout is a minute, which is longer than these tests wait. */
  @Test
  void bothClientsFollowSentinelAwayFromAHungMaster() {
    SentinelGroup servers = new SentinelGroup();
    try (Deployment deployment = new Deployment(servers)) {
      AppInstance lettuce = deployment.start(Driver.LETTUCE, HASTY);
      AppInstance jedis = deployment.start(Driver.JEDIS, HASTY);

      RedisServer hung = servers.hangMaster();

      assertInTouch(deployment, lettuce, jedis);
      hung.thaw();
    }
  }

  @Test
  void bothClientsGoOnWhileANodeOfAClusterHangs() {
    ShardedGroup servers = new ShardedGroup();
    try (Deployment deployment = new Deployment(servers)) {
      AppInstance lettuce = deployment.start(Driver.LETTUCE, HASTY);
      AppInstance jedis = deployment.start(Driver.JEDIS, HASTY);

      servers.bystander.freeze();
      servers.master().call("CLIENT", "KILL", "TYPE", "normal");
      assertInTouch(deployment, lettuce, jedis);
      servers.bystander.thaw();
      servers.heal();

      RedisServer hung = servers.hangMaster();
      assertInTouch(deployment, lettuce, jedis);
      hung.thaw();
    }
  }

  private static void assertInTouch(Deployment deployment, AppInstance a, AppInstance b) {
    long began = System.nanoTime();
    deployment.settleAfterHeartbeats(a, b);
    System.out.printf("In touch again after %d ms%n", (System.nanoTime() - began) / 1_000_000);
    b.shop().local("k", () -> "old");
    a.local().evict("k");
    await().until(() -> b.memory("local").keys().isEmpty());
    assertThat(b.isServing()).isTrue();
  }
}
