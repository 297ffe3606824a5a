package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Driver.JEDIS;
import static dev.larder.spring.internal.redis.Driver.LETTUCE;
import static dev.larder.spring.internal.redis.Driver.STATIC_LETTUCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Three instances read and write one table while Redis and the network fail. Traffic stops at each
 * round's end, mostly with the fault still there, so that later writes cannot cover a lost one.
 *
 * <p>By default each kind of Redis meets each of its faults once. {@code -Dchaos.passes=N} repeats
 * that N times, also with each client alone, since one that notices a loss repairs it for all.
 * {@code -Dchaos.seed} gives another run.
 */
@DisabledOnOs(OS.WINDOWS)
class ChaosTest {
  private static final Integer PASSES = Integer.getInteger("chaos.passes");

  private final Random random = new Random(Long.getLong("chaos.seed", 7));
  private Topology servers;
  private AppInstance[] instances;
  private TableTraffic traffic;

  private enum Fault {
    CUT_CONNECTIONS,
    CUT_OFF_ONE,
    DELAY_ONE,
    FREEZE,
    RESTART_EMPTY,
    RESTART_FROM_BACKUP,
    LOST_KEYS,
    NO_WRITES,
    FULL,
    FAILOVER,
    FAILOVER_TO_LAGGING_REPLICA,
    HUNG_MASTER
  }

  private enum Kind {
    SINGLE(() -> new Topology.Single(new RedisServer()), Fault.CUT_CONNECTIONS, Fault.FULL),
    SENTINEL(SentinelGroup::new, Fault.FULL, Fault.HUNG_MASTER),
    CLUSTER(ShardedGroup::new, Fault.FULL, Fault.HUNG_MASTER);

    final Supplier<Topology> servers;
    final Set<Fault> faults;

    Kind(Supplier<Topology> servers, Fault first, Fault last) {
      this.servers = servers;
      this.faults = EnumSet.range(first, last);
    }
  }

  static List<Arguments> runs() {
    List<Arguments> runs = new ArrayList<>();
    runs.add(arguments(Kind.SINGLE, List.of(LETTUCE, JEDIS, STATIC_LETTUCE)));
    runs.add(arguments(Kind.SENTINEL, List.of(LETTUCE, JEDIS)));
    if (PASSES != null) {
      runs.add(arguments(Kind.CLUSTER, List.of(LETTUCE, JEDIS)));
      runs.add(arguments(Kind.SINGLE, List.of(STATIC_LETTUCE)));
      for (Kind kind : Kind.values()) {
        runs.add(arguments(kind, List.of(LETTUCE)));
        runs.add(arguments(kind, List.of(JEDIS)));
      }
    }
    return runs;
  }

  @ParameterizedTest(name = "{0} with {1}")
  @MethodSource("runs")
  void afterwardsNoInstanceHoldsAnOutdatedValue(Kind kind, List<Driver> drivers) {
    servers = kind.servers.get();
    try (Deployment deployment = new Deployment(servers)) {
      instances = new AppInstance[3];
      for (int i = 0; i < instances.length; i++) {
        deployment.driver = drivers.get(i % drivers.size());
        instances[i] = deployment.startBookshop(TableTraffic.SETTINGS);
      }
      traffic = new TableTraffic(random, instances);
      int rounds = 0;
      int checked = 0;
      int aging = 0;
      for (int pass = 0; pass < (PASSES == null ? 1 : PASSES); pass++) {
        for (Fault fault : kind.faults) {
          // Every other time, things come back under load.
          play(fault, (pass + fault.ordinal()) % 2 == 1);
          deployment.settleAfterHeartbeats(instances);
          checked += traffic.verify("pass " + pass + ", " + fault);
          aging += traffic.verifyStaleValues("pass " + pass + ", " + fault);
          rounds++;
        }
      }
      assertThat(checked).as("entries that were there to check").isGreaterThan(TableTraffic.KEYS);
      assertThat(aging).as("aging entries that were there to check").isPositive();
      System.out.printf(
          "%s with %s: %d faults, %d entries%n", kind, drivers, rounds, checked + aging);
    }
  }

  private void play(Fault fault, boolean repairUnderLoad) {
    List<CompletableFuture<Void>> calls = traffic.start();
    Runnable repair = inflict(fault);
    calls.addAll(traffic.start());
    if (repairUnderLoad) {
      calls.get(0).join();
      calls.addAll(traffic.start());
      repair.run();
    }
    calls.forEach(CompletableFuture::join);
    if (!repairUnderLoad) {
      repair.run();
    }
  }

  /** Causes the fault, and returns what ends it. */
  private Runnable inflict(Fault fault) {
    Proxy network = instances[random.nextInt(instances.length)].network();
    RedisServer redis = servers.master();
    return switch (fault) {
      case CUT_CONNECTIONS -> {
        Stream.of(instances).forEach(instance -> instance.network().cutOne(random));
        yield () -> {};
      }
      case CUT_OFF_ONE -> {
        network.cut();
        yield network::mend;
      }
      case DELAY_ONE -> {
        CompletableFuture<Void> gate = network.delay();
        yield () -> gate.complete(null);
      }
      case FREEZE -> {
        redis.freeze();
        yield redis::thaw;
      }
      case RESTART_EMPTY -> {
        redis.kill();
        redis.deleteBackup();
        yield redis::start;
      }
      case RESTART_FROM_BACKUP -> {
        redis.call("SAVE");
        yield () -> {
          redis.kill();
          redis.start();
        };
      }
      case LOST_KEYS -> {
        dropSomeKeys(redis);
        yield () -> dropSomeKeys(redis);
      }
      case NO_WRITES -> configure(redis, "min-replicas-to-write");
      case FULL -> configure(redis, "maxmemory");
      case FAILOVER, FAILOVER_TO_LAGGING_REPLICA, HUNG_MASTER ->
          replaceMaster(fault, (Replicated) servers);
    };
  }

  /** As a {@code maxmemory-policy} does, but to no key whose loss would clear everything. */
  private void dropSomeKeys(RedisServer redis) {
    Stream<String> some =
        redis.<List<String>>call("KEYS", "*").stream()
            .filter(key -> key.matches(".*}:(entry|tag|evicted).*") && random.nextBoolean());
    redis.call(Stream.concat(Stream.of("DEL", "none"), some).toArray(String[]::new));
  }

  /** Sets to 1 a limit that 0 turns off. */
  private static Runnable configure(RedisServer redis, String limit) {
    redis.call("CONFIG", "SET", limit, "1");
    return () -> redis.call("CONFIG", "SET", limit, "0");
  }

  private Runnable replaceMaster(Fault fault, Replicated group) {
    if (fault == Fault.HUNG_MASTER) {
      RedisServer hung = group.hangMaster();
      return () -> {
        hung.thaw();
        group.heal();
      };
    }
    if (fault == Fault.FAILOVER_TO_LAGGING_REPLICA) {
      group.stallReplica();
      return () -> {
        group.switchOver();
        group.heal();
      };
    }
    group.switchOver();
    return group::heal;
  }
}
