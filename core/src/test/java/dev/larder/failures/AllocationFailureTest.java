package dev.larder.failures;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Fails each allocation of a put, a load, a batch, a lease and a sweep in turn. */
class AllocationFailureTest {
  private static final int SEEDS = Integer.getInteger("larder.seeds", 1000);

  private final Logger logger = Logger.getLogger("dev.larder.Larder");

  @BeforeEach
  void silenceTheLog() {
    logger.setFilter(line -> false);
  }

  @BeforeEach
  void forgetEarlierFaults() {
    Faults.REACHED.clear();
    Faults.STRUCK.clear();
  }

  @AfterEach
  void restoreTheLog() {
    logger.setFilter(null);
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  void aChangeHappensWholeOrNotAtAll() throws Exception {
    Method trial =
        new FailingClassLoader()
            .loadClass(Trial.class.getName())
            .getMethod("run", long.class, int.class, boolean.class);

    for (long seed = 0; seed < SEEDS; seed++) {
      int steps = 0;
      while (run(trial, seed, steps, false) && run(trial, seed, steps, true)) {
        steps++;
      }
    }

    assertThat(Faults.REACHED).filteredOn(site -> !Faults.STRUCK.contains(site)).isEmpty();
    assertThat(Faults.STRUCK.stream().map(site -> site.substring(0, site.indexOf(':'))))
        .contains(
            "EntryTable.newBuckets",
            "DisposalQueue.stage",
            "Arrivals.reserve",
            "RecentDepartures$Ring.grow",
            "Claims.take",
            "Pins.add",
            "Batches$Batch.open",
            "Refreshes.startAll");
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  void aDebtToTheBudgetIsSettledWhereverTheWriteFails() throws Exception {
    Method trial =
        new FailingClassLoader()
            .loadClass(BudgetTrial.class.getName())
            .getMethod("run", long.class, int.class, boolean.class);

    int steps = 0;
    while (run(trial, 0, steps, false) && run(trial, 0, steps, true)) {
      steps++;
    }

    assertThat(Faults.STRUCK)
        .anyMatch(site -> site.startsWith("Entries.compactIfSparse"))
        .anyMatch(site -> site.startsWith("Arrivals.renumbered"));
  }

  private static boolean run(Method trial, long seed, int steps, boolean heapStaysFull)
      throws IllegalAccessException {
    try {
      return (boolean) trial.invoke(null, seed, steps, heapStaysFull);
    } catch (InvocationTargetException e) {
      String which = "Seed %d, failing at %s".formatted(seed, Faults.lastStruck());
      throw new AssertionError(which, e.getCause());
    }
  }
}
