package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisServer.HOST;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;

/** The ways in which an application may be connected to Redis. */
class ClientsTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  @Test
  void jedisWorksAndReconnects() {
    deployment.client =
        port -> new JedisConnectionFactory(new RedisStandaloneConfiguration(HOST, port));
    Instance a = deployment.start();
    Instance b = deployment.start();
    b.cutOff();
    b.network().mend();
    deployment.settle(a, b);

    exchange(a, b);
  }

  @Test
  void aStaticMasterWorks() {
    deployment.client =
        port -> Deployment.lettuce(new RedisStaticMasterReplicaConfiguration(HOST, port));

    exchange(deployment.start(), deployment.start());
  }

  @Test
  void theApplicationsUserAndDatabaseApplyAndTheDocumentedRightsSuffice() {
    String rights =
        "~larder:1:* +@connection +select +eval +evalsha +xadd +xread +xrange +xrevrange +get +getrange"
            + " +set +del +pttl +pexpire +hget +hset +hsetnx +hdel";
    deployment.redis.call(("ACL SETUSER shop on >secret " + rights).split(" "));
    deployment.client =
        port -> {
          RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(HOST, port);
          address.setUsername("shop");
          address.setPassword("secret");
          address.setDatabase(3);
          return Deployment.lettuce(address);
        };

    exchange(deployment.start(), deployment.start());

    assertThat(deployment.redis.<String>call("INFO", "keyspace"))
        .contains("db3:")
        .doesNotContain("db0:");
    assertThat(deployment.redis.<List<Object>>call("ACL", "LOG")).isEmpty();
  }

  @Test
  void aWrongPasswordShowsInTheStatusWithoutThePassword() {
    deployment.client =
        port -> {
          RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(HOST, port);
          address.setUsername("nobody");
          address.setPassword("secret");
          return Deployment.lettuce(address);
        };
    Instance a = deployment.launch();

    await().until(() -> a.status("local").get("problem").toString().contains("WRONGPASS"));
    assertThat(a.status("local").toString()).doesNotContain("secret");
  }

  @Test
  void redisClusterWorksWithEitherClient() {
    try (RedisServer one = clusterNode(0, 8192);
        RedisServer two = clusterNode(8192, 16_384)) {
      one.call("CLUSTER", "MEET", HOST, "" + two.port);
      for (RedisServer node : List.of(one, two)) {
        await().until(() -> node.<String>call("CLUSTER", "INFO").contains("cluster_state:ok"));
      }
      RedisClusterConfiguration nodes =
          new RedisClusterConfiguration(List.of(HOST + ":" + one.port));
      deployment.client = unused -> Deployment.lettuce(nodes);
      try (Instance lettuce = deployment.start()) {
        deployment.client = unused -> new JedisConnectionFactory(nodes);
        try (Instance jedis = deployment.start()) {
          exchange(lettuce, jedis);
          exchange(jedis, lettuce);
        }
      }
    }
  }

  private static RedisServer clusterNode(int firstSlot, int endSlot) {
    RedisServer node = new RedisServer("--cluster-enabled", "yes");
    Stream<String> slots = IntStream.range(firstSlot, endSlot).mapToObj(Integer::toString);
    node.call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray(String[]::new));
    return node;
  }

  /** Uses every script and both kinds of read. */
  private static void exchange(Instance a, Instance b) {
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
