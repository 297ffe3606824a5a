package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisServer.HOST;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;

/** The ways in which an application may be connected to Redis. */
class ClientsTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  @Test
  void jedisWorksAndReconnects() {
    deployment.driver = Driver.JEDIS;
    AppInstance a = deployment.start();
    AppInstance b = deployment.start();
    b.cutOff();
    b.network().mend();
    deployment.settle(a, b);

    exchange(a, b);
  }

  @Test
  void aStaticMasterWorks() {
    deployment.driver = Driver.STATIC_LETTUCE;

    exchange(deployment.start(), deployment.start());
  }

  @Test
  void theApplicationsUserAndDatabaseApplyAndTheDocumentedRightsSuffice() {
    String rights =
        "~larder:1:* +@connection +select +eval +evalsha +xadd +xread +xrange +xrevrange +get +getrange"
            + " +set +del +pttl +pexpire +hget +hgetall +hset +hsetnx +hdel";
    deployment.redis.call(("ACL SETUSER shop on >secret " + rights).split(" "));
    deployment.address =
        port -> {
          RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(HOST, port);
          address.setUsername("shop");
          address.setPassword("secret");
          address.setDatabase(3);
          return address;
        };

    AppInstance a = deployment.start(ClusterSyncTest.SETTINGS);
    AppInstance b = deployment.start(ClusterSyncTest.SETTINGS);
    exchange(a, b);
    ClusterSyncTest.assertOneLoadServesAll(a, b);

    assertThat(deployment.redis.<String>call("INFO", "keyspace"))
        .contains("db3:")
        .doesNotContain("db0:");
    assertThat(deployment.redis.<List<Object>>call("ACL", "LOG")).isEmpty();
  }

  @Test
  void theLastReleasesRightsStillWorkAndTheMissingOneIsNamed() {
    deployment.redis.call("ACL", "SETUSER", "default", "-pexpire");
    AppInstance a = deployment.start();

    exchange(a, deployment.start());

    assertThat(a.problem("shared")).contains("+pexpire");
  }

  @Test
  void aWrongPasswordShowsInTheStatusWithoutThePassword() {
    deployment.address =
        port -> {
          RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(HOST, port);
          address.setUsername("nobody");
          address.setPassword("secret");
          return address;
        };
    AppInstance a = deployment.launch();

    await().until(() -> a.status("local").get("problem").toString().contains("WRONGPASS"));
    assertThat(a.status("local").toString()).doesNotContain("secret");
  }

  @Test
  void redisClusterWorksWithEitherClient() {
    try (Deployment sharded = new Deployment(new ShardedGroup())) {
      AppInstance lettuce = sharded.start(Driver.LETTUCE, ClusterSyncTest.SETTINGS);
      AppInstance jedis = sharded.start(Driver.JEDIS, ClusterSyncTest.SETTINGS);

      exchange(lettuce, jedis);
      exchange(jedis, lettuce);
      ClusterSyncTest.assertOneLoadServesAll(lettuce, jedis);
    }
  }

  @Test
  void jedisRetriesOnConnectionsThatTheServerClosedWhileTheyWereIdle() {
    AppInstance a = deployment.start(Driver.JEDIS);
    deployment.redis.call("CLIENT", "PAUSE", "300");
    lookUpAtOnce(a, 0, 8);
    int pooled = Integer.parseInt(deployment.redis.info("connected_clients"));
    deployment.redis.call("CONFIG", "SET", "timeout", "1");
    await().until(() -> Integer.parseInt(deployment.redis.info("connected_clients")) < pooled);

    lookUpAtOnce(a, 8, 808);

    assertThat(a.meter("shared", "lookups", "result", "miss")).isEqualTo(808);
  }

  @Test
  void jedisReadEndsOnAConnectionThatDiedInSilence() {
    AppInstance a = deployment.start(Driver.JEDIS);
    deployment.settleAfterHeartbeats(a);
    List<Thread> readers =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().equals("larder-redis-read"))
            .toList();

    CompletableFuture<Void> gate = a.network().delayRequestsWith("XREAD");

    assertThat(readers).isNotEmpty();
    await().until(() -> readers.stream().noneMatch(Thread::isAlive));
    deployment.settleAfterHeartbeats(a);
    gate.complete(null);
  }

  private static void lookUpAtOnce(AppInstance instance, int firstKey, int endKey) {
    IntStream.range(firstKey, endKey)
        .mapToObj(key -> instance.shop().sharedMono(key, () -> "v").toFuture())
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** Uses every script and both kinds of read. */
  private static void exchange(AppInstance a, AppInstance b) {
    a.shop().shared("{k}", () -> "loaded");
    await().until(() -> "loaded".equals(b.shared().get("{k}", String.class)));

    a.shared().put("{k}", "put");
    await().until(() -> !b.memory("shared").containsKey("{k}"));
    assertThat(b.shop().sharedMono("{k}", NO_LOAD).block()).isEqualTo("put");

    b.shared().clear();
    await().until(() -> a.memory("shared").size() == 0);
    assertThat(a.shared().get("{k}")).isNull();
  }
}
