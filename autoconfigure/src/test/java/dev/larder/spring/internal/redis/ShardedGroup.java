package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisServer.HOST;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;

/** A Redis Cluster: the namespace's master with its replica, and two masters that can vote. */
final class ShardedGroup extends Replicated {
  private static final int SLOTS = 16_384;

  /** A master that has nothing of the namespace. Clients are given its address first. */
  final RedisServer bystander = node();

  private final RedisServer voter = node();

  ShardedGroup() {
    super(node(), node());
    assign(bystander, 0, 1);
    assign(voter, 1, 2);
    assign(master(), 2, SLOTS);
    List<RedisServer> nodes = servers();
    for (int i = 0; i < nodes.size(); i++) {
      nodes.get(i).call("CLUSTER", "SET-CONFIG-EPOCH", "" + (i + 1));
    }
    for (int i = 0; i < nodes.size(); i++) {
      for (RedisServer earlier : nodes.subList(0, i)) {
        nodes.get(i).call("CLUSTER", "MEET", HOST, "" + earlier.port);
      }
    }
    await()
        .ignoreExceptions()
        .until(() -> replica().call("CLUSTER", "REPLICATE", id(master())) != null);
    heal();
  }

  private static RedisServer node() {
    return new RedisServer(
        ("--cluster-enabled yes --cluster-node-timeout 4000 --cluster-require-full-coverage no"
                + " --cluster-replica-validity-factor 0 --cluster-replica-no-failover yes")
            .split(" "));
  }

  private static void assign(RedisServer node, int firstSlot, int endSlot) {
    Stream<String> slots = IntStream.range(firstSlot, endSlot).mapToObj(Integer::toString);
    node.call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray(String[]::new));
  }

  private static String id(RedisServer node) {
    return node.call("CLUSTER", "MYID");
  }

  /** Starts to move the namespace's slot to the bystander, and returns what finishes the move. */
  Runnable beginMigration() {
    String slot = master().call("CLUSTER", "KEYSLOT", Deployment.STREAM).toString();
    bystander.call("CLUSTER", "SETSLOT", slot, "IMPORTING", id(master()));
    master().call("CLUSTER", "SETSLOT", slot, "MIGRATING", id(bystander));
    return () -> {
      for (String key : master().<List<String>>call("CLUSTER", "GETKEYSINSLOT", slot, "1000")) {
        master().call("MIGRATE", HOST, "" + bystander.port, key, "0", "20000");
      }
      for (RedisServer node : List.of(bystander, master(), voter)) {
        node.call("CLUSTER", "SETSLOT", slot, "NODE", id(bystander));
      }
    };
  }

  @Override
  void promoteReplica() {
    replica().call("CLUSTER", "FAILOVER", "TAKEOVER");
  }

  @Override
  void detectFailures(boolean quickly) {
    for (RedisServer node : servers()) {
      node.call("CONFIG", "SET", "cluster-node-timeout", quickly ? "1000" : "4000");
      node.call("CONFIG", "SET", "cluster-replica-no-failover", quickly ? "no" : "yes");
    }
  }

  @Override
  boolean rolesAreKnown() {
    String follows = "slave " + id(master());
    for (RedisServer node : servers()) {
      String view = node.call("CLUSTER", "NODES");
      if (!view.replace(",nofailover", "").contains(follows)
          || view.replace("nofailover", "").contains("fail")
          || !node.<String>call("CLUSTER", "INFO").contains("cluster_state:ok")) {
        return false;
      }
    }
    return true;
  }

  @Override
  public RedisConfiguration address(int proxyPort) {
    return new RedisClusterConfiguration(
        servers().stream().map(node -> HOST + ":" + node.port).toList());
  }

  @Override
  public List<RedisServer> servers() {
    return List.of(bystander, voter, master(), replica());
  }
}
