package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisServer.HOST;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** A server that answers reads, and so looks well, but takes no writes. */
@ExtendWith(OutputCaptureExtension.class)
class RefusedWritesTest {
  private static final String WARNING = "changes to clustered caches wait until it is back";
  private static final String BACK = "Redis is back";
  private static final String STRICT = "larder.cluster.max-staleness=1s";

  @ParameterizedTest
  @EnumSource(names = {"LETTUCE", "JEDIS"})
  void aDeposedMasterConfirmsNothingAndIsReportedOnce(Driver driver, CapturedOutput log) {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.start(driver, STRICT);
      a.shop().local("k", () -> "perhaps evicted elsewhere");

      deployment.redis.call("CONFIG", "SET", "min-replicas-to-write", "1");

      assertStopsServing(a, "NOREPLICAS");
      assertThat(log.getAll()).containsOnlyOnce(WARNING).contains("NOREPLICAS");
      assertThat(log).doesNotContain(BACK);

      deployment.redis.call("CONFIG", "SET", "min-replicas-to-write", "0");

      await().until(() -> a.local().get("k") != null && log.getAll().contains(BACK));
      assertThat(log.getAll()).containsOnlyOnce(BACK);
      await().until(() -> a.problem("local").isEmpty());
    }
  }

  @Test
  void aReplicaWhoseLinkIsDownConfirmsNothing() {
    try (Deployment deployment = new Deployment();
        Proxy link = new Proxy(deployment.redis.port)) {
      AppInstance a = deployment.start(STRICT);
      a.shop().local("k", () -> "perhaps evicted elsewhere");
      link.cut();

      deployment.redis.call("REPLICAOF", HOST, "" + link.port());

      assertStopsServing(a, "READONLY");
    }
  }

  @Test
  void aKeyOfAnotherTypeInTheStreamsPlaceStopsNoCaller() {
    try (Deployment deployment = new Deployment()) {
      deployment.redis.call("SET", Deployment.STREAM, "somebody else's");

      AppInstance a = deployment.launch(STRICT);

      assertThat(a.shop().shared("k", () -> "loaded")).isEqualTo("loaded");
      assertStopsServing(a, "WRONGTYPE");
    }
  }

  @Test
  void changesWaitOutTheMigrationOfTheirSlot(CapturedOutput log) {
    ShardedGroup servers = new ShardedGroup();
    try (Deployment deployment = new Deployment(servers)) {
      AppInstance lettuce = deployment.start(Driver.LETTUCE, STRICT);
      AppInstance jedis = deployment.start(Driver.JEDIS, STRICT);
      List.of("k", "kept").forEach(key -> jedis.shop().local(key, () -> "old"));

      Runnable finish = servers.beginMigration();
      lettuce.local().evict("k");

      assertStopsServing(lettuce, "TRYAGAIN");
      assertStopsServing(jedis, "TRYAGAIN");
      assertThat(log.getAll().lines().filter(line -> line.contains(WARNING)))
          .filteredOn(line -> line.contains("TRYAGAIN"))
          .hasSize(2);
      assertThat(log).doesNotContain(BACK);

      finish.run();

      await().until(() -> jedis.memory("local").keys().equals(List.of("kept")));
    }
  }

  private static void assertStopsServing(AppInstance instance, String cause) {
    await().until(() -> !instance.isServing() && instance.problem("local").contains(cause));
    await().until(() -> instance.local().get("k") == null);
    String problem = instance.problem("local");
    assertThat(problem).startsWith("Redis refuses Larder's writes");
    assertThat(instance.status("local").get("lag")).isNotEqualTo("PT0S");
    await().during(Duration.ofMillis(500)).until(() -> instance.problem("local").equals(problem));
  }
}
