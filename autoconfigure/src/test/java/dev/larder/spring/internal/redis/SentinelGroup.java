package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisServer.HOST;

import java.util.List;
import java.util.Set;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;

/** A master, a replica, and a sentinel that watches them. */
final class SentinelGroup extends Replicated {
  private static final String NAME = "shop";

  private final RedisServer sentinel = RedisServer.sentinel();

  SentinelGroup() {
    super(new RedisServer(), new RedisServer());
    replica().call("REPLICAOF", HOST, "" + master().port);
    hurry();
    sentinel.call("SENTINEL", "MONITOR", NAME, HOST, "" + master().port, "1");
    sentinel.call("SENTINEL", "SET", NAME, "failover-timeout", "5000");
    heal();
  }

  /** Shortens the sentinel's periods. A deposed master still takes writes for over a second. */
  private void hurry() {
    String periods = "INFO-PERIOD 250 PING-PERIOD 200 PUBLISH-PERIOD 300 TILT-PERIOD 1000";
    try {
      sentinel.call(("SENTINEL DEBUG " + periods).split(" "));
    } catch (IllegalStateException beforeRedis7) {
      // Failovers only take longer.
    }
  }

  @Override
  void promoteReplica() {
    // The sentinel refuses, or gives up, if it has not heard from the replica just before.
    await()
        .ignoreExceptions()
        .until(
            () -> {
              boolean promoted = replica().info("role").equals("master");
              if (!promoted) {
                sentinel.call("SENTINEL", "FAILOVER", NAME);
              }
              return promoted;
            });
  }

  @Override
  void detectFailures(boolean quickly) {
    sentinel.call("SENTINEL", "SET", NAME, "down-after-milliseconds", quickly ? "700" : "600000");
  }

  @Override
  boolean rolesAreKnown() {
    List<List<String>> replicas = sentinel.call("SENTINEL", "REPLICAS", NAME);
    return replicas.stream()
        .anyMatch(
            fields ->
                field(fields, "port").equals("" + replica().port)
                    && field(fields, "flags").equals("slave")
                    && field(fields, "master-link-status").equals("ok"));
  }

  private static String field(List<String> fields, String name) {
    return fields.get(fields.indexOf(name) + 1);
  }

  @Override
  public RedisConfiguration address(int proxyPort) {
    return new RedisSentinelConfiguration(NAME, Set.of(HOST + ":" + sentinel.port));
  }

  @Override
  public List<RedisServer> servers() {
    return List.of(sentinel, master(), replica());
  }
}
