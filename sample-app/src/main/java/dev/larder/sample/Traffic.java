package dev.larder.sample;

import dev.larder.Lease;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Service;

/** Simulated readers, so that the dashboard has something to show. */
@Service
class Traffic {
  private static final Logger log = LoggerFactory.getLogger(Traffic.class);
  private static final int READERS = 32;
  private static final int BOOKS = 2000;
  private static final int SEARCHES = 300;
  private static final int COVERS = 150;
  private static final long PAUSE_MILLIS = 20;

  private final ScheduledThreadPoolExecutor threads =
      new ScheduledThreadPoolExecutor(READERS, new CustomizableThreadFactory("reader-"));
  private final List<Future<?>> tasks = new ArrayList<>();
  private final Catalogue catalogue;
  private final Covers covers;

  Traffic(Catalogue catalogue, Covers covers) {
    this.catalogue = catalogue;
    this.covers = covers;
    threads.setRemoveOnCancelPolicy(true);
    threads.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  /** Reads for this long from now, in place of any earlier run. Returns when it will end. */
  synchronized Instant start(Duration duration) {
    stop();
    for (int reader = 0; reader < READERS; reader++) {
      tasks.add(threads.scheduleWithFixedDelay(this::read, 0, PAUSE_MILLIS, TimeUnit.MILLISECONDS));
    }
    tasks.add(threads.schedule(this::stop, duration.toMillis(), TimeUnit.MILLISECONDS));
    return Instant.now().plus(duration);
  }

  synchronized void stop() {
    // No interrupts: one that lands during file I/O closes H2's database file.
    tasks.forEach(task -> task.cancel(false));
    tasks.clear();
  }

  /** Ends the readers ahead of the caches and the database. */
  @EventListener(ContextClosedEvent.class)
  void close() throws InterruptedException {
    threads.shutdown();
    threads.awaitTermination(10, TimeUnit.SECONDS);
  }

  /** Leaves the {@code citations} cache alone, for experiments by hand. */
  private void read() {
    double choice = ThreadLocalRandom.current().nextDouble();
    try {
      if (choice < 0.7) {
        catalogue.find(popular(BOOKS));
      } else if (choice < 0.9) {
        catalogue.search("volume " + popular(SEARCHES));
      } else {
        lookAtTwoCovers(popular(COVERS));
      }
    } catch (NoSuchBookException deleted) {
      log.debug("A reader asked for a deleted book");
    } catch (RuntimeException e) {
      // In the cluster profile H2 closes itself at exit, without waiting for the last readers.
      if (!threads.isShutdown()) {
        log.warn("A reader failed", e);
      }
    }
  }

  private void lookAtTwoCovers(long id) {
    try (Lease<Path> next = covers.prefetch(id + 1);
        Lease<Path> first = covers.lease(id)) {
      first.get();
      next.get();
    }
  }

  /** Picks a number from 1 to max, each about as often as its inverse, like real popularity. */
  private static long popular(int max) {
    return (long) Math.pow(max + 1, ThreadLocalRandom.current().nextDouble());
  }
}
