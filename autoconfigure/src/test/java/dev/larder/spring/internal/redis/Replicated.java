package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;

/** A master and a replica that can take its place, and then have the old master as its replica. */
abstract class Replicated implements Topology {
  private RedisServer master;
  private RedisServer replica;

  Replicated(RedisServer master, RedisServer replica) {
    this.master = master;
    this.replica = replica;
  }

  /** Promotes the replica although the master is well. It need not have all the master's data. */
  abstract void promoteReplica();

  /** Lets a master that hangs be replaced, as it otherwise is not, however slow the machine. */
  abstract void detectFailures(boolean quickly);

  /** Tells whether whoever decides on failovers knows of the present roles. */
  abstract boolean rolesAreKnown();

  @Override
  public RedisServer master() {
    return master;
  }

  RedisServer replica() {
    return replica;
  }

  /** Returns once the replica is master. The old master may not know yet. */
  void switchOver() {
    promoteReplica();
    awaitPromotion();
  }

  /** Stops the master's process and returns it, to be thawed, once the replica is master. */
  RedisServer hangMaster() {
    detectFailures(true);
    master.freeze();
    awaitPromotion();
    return replica;
  }

  /** Keeps the master's further writes from the replica, until {@link #heal}. */
  void stallReplica() {
    awaitReplication();
    replica.call("CONFIG", "SET", "masterauth", "wrong");
    master.call("CLIENT", "KILL", "TYPE", "replica");
  }

  /** Waits until there is one master again, and a replica that follows it. */
  void heal() {
    detectFailures(false);
    master.call("CONFIG", "SET", "masterauth", "");
    replica.call("CONFIG", "SET", "masterauth", "");
    awaitReplication();
    await().until(this::rolesAreKnown);
  }

  private void awaitReplication() {
    await().until(() -> replica.info("master_link_status").equals("up"));
    long written = Long.parseLong(master.info("master_repl_offset"));
    await().until(() -> Long.parseLong(replica.info("slave_repl_offset")) >= written);
  }

  private void awaitPromotion() {
    await().until(() -> replica.info("role").equals("master"));
    RedisServer deposed = master;
    master = replica;
    replica = deposed;
  }
}
