package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.cache.Cache;

/**
 * Three instances read and write one table while Redis and the network fail. Traffic stops at each
 * round's end, mostly with the fault still there, so that later writes cannot cover a lost one.
 * {@code -Dchaos.rounds} and {@code -Dchaos.seed} give a longer or another run.
 */
@DisabledOnOs(OS.WINDOWS)
class ChaosTest {
  private static final int KEYS = 60;
  private static final int CALLS_IN_A_BURST = 250;

  private enum Fault {
    NONE,
    CUT_CONNECTIONS,
    CUT_OFF_ONE,
    DELAY_ONE,
    FREEZE,
    RESTART_EMPTY,
    RESTART_FROM_BACKUP
  }

  @RegisterExtension final Deployment deployment = new Deployment();

  private final RedisServer redis = deployment.redis;
  private final Random random = new Random(Long.getLong("chaos.seed", 7));
  private final AtomicLongArray table = new AtomicLongArray(KEYS);
  private final Object[] rowLocks = Stream.generate(Object::new).limit(KEYS).toArray();
  private final Instance[] instances =
      Stream.generate(() -> deployment.start("larder.cluster.timeout=100ms"))
          .limit(3)
          .toArray(Instance[]::new);

  @Test
  void afterwardsNoInstanceHoldsAnOutdatedValue() {
    Fault[] faults = Fault.values();
    int checked = 0;
    for (int round = 0; round < Integer.getInteger("chaos.rounds", 2 * faults.length); round++) {
      Fault fault = faults[round % faults.length];
      List<CompletableFuture<Void>> traffic = startTraffic();
      Runnable repair = inflict(fault);
      traffic.addAll(startTraffic());
      // Every other time, things come back under load.
      boolean underLoad = round / faults.length % 2 == 1;
      if (underLoad) {
        traffic.get(0).join();
        traffic.addAll(startTraffic());
        repair.run();
      }
      traffic.forEach(CompletableFuture::join);
      if (!underLoad) {
        repair.run();
      }
      deployment.settle(instances);
      checked += verify("round " + round + ", " + fault);
    }
    assertThat(checked).as("entries that were there to check").isGreaterThan(KEYS);
  }

  private Runnable inflict(Fault fault) {
    Proxy network = instances[random.nextInt(instances.length)].network();
    switch (fault) {
      case CUT_CONNECTIONS -> {
        Stream.of(instances).forEach(instance -> instance.network().cutOne(random));
        return () -> {};
      }
      case CUT_OFF_ONE -> {
        network.cut();
        return network::mend;
      }
      case DELAY_ONE -> {
        CompletableFuture<Void> gate = network.delay();
        return () -> gate.complete(null);
      }
      case FREEZE -> {
        redis.freeze();
        return redis::thaw;
      }
      case RESTART_EMPTY -> {
        redis.kill();
        redis.deleteBackup();
        return redis::start;
      }
      case RESTART_FROM_BACKUP -> {
        redis.call("SAVE");
        startTraffic().forEach(CompletableFuture::join);
        redis.kill();
        return redis::start;
      }
      default -> {
        return () -> {};
      }
    }
  }

  private List<CompletableFuture<Void>> startTraffic() {
    List<CompletableFuture<Void>> traffic = new ArrayList<>();
    for (Instance instance : instances) {
      Random own = new Random(random.nextLong());
      Runnable calls = () -> own.ints(CALLS_IN_A_BURST, 0, KEYS).forEach(k -> call(instance, k));
      traffic.add(CompletableFuture.runAsync(calls, task -> new Thread(task, "traffic").start()));
    }
    return traffic;
  }

  private void call(Instance instance, int key) {
    Shop shop = instance.shop();
    Supplier<Object> slowRead =
        () -> {
          long row = table.get(key);
          LockSupport.parkNanos(random.nextInt(20) == 0 ? 20_000_000 : 0);
          return row;
        };
    // A clear hides every earlier mistake, so it is rare.
    int choice = random.nextInt(10_000) == 0 ? -1 : random.nextInt(100);
    if (choice < 0) {
      write(key, version -> Stream.of(instance.local(), instance.shared()).forEach(Cache::clear));
    } else if (choice < 3) {
      write(key, version -> shop.update(key, version));
    } else if (choice < 10) {
      write(key, version -> shop.delete(key));
    } else if (choice < 40) {
      shop.local(key, slowRead);
    } else if (choice < 60) {
      shop.shared(key, slowRead);
    } else if (choice < 80) {
      shop.sharedSync(key, slowRead);
    } else {
      shop.sharedMono(key, slowRead).block();
    }
  }

  /** Writers of one row take turns: no cache can tell which of two racing puts the table kept. */
  private void write(int key, LongConsumer tellCaches) {
    synchronized (rowLocks[key]) {
      tellCaches.accept(table.incrementAndGet(key));
    }
  }

  /** Reads through each cache, so Redis's entries are checked too. */
  private int verify(String round) {
    int found = 0;
    for (Instance instance : instances) {
      for (String cache : List.of("local", "shared")) {
        for (int key = 0; key < KEYS; key++) {
          Long held = instance.cache(cache).get(key, Long.class);
          if (held != null) {
            assertThat(held).as("%s: key %d of %s", round, key, cache).isEqualTo(table.get(key));
            found++;
          }
        }
      }
    }
    return found;
  }
}
