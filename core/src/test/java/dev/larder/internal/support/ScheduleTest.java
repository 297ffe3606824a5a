package dev.larder.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final long HOUR = Duration.ofHours(1).toNanos();

  private final Background background = new Background(getClass().getClassLoader());

  private final class Ticks implements Chore {
    final Semaphore count = new Semaphore(0);
    final Schedule schedule = background.newSchedule();

    Ticks() {
      schedule.assign(this);
      schedule.start();
    }

    @Override
    public void tick() {
      count.release();
    }

    @Override
    public void ticksInDoubt() {}

    @Override
    public Progress step() {
      return Progress.DONE;
    }

    void rest(long nanos) {
      assertThat(schedule.restIfUnused(nanos)).as("just after a use").isFalse();
      assertThat(schedule.restIfUnused(nanos)).isTrue();
    }

    void await(int ticks) throws InterruptedException {
      assertThat(count.tryAcquire(ticks, 30, TimeUnit.SECONDS)).isTrue();
    }
  }

  @AfterEach
  void close() {
    background.close();
  }

  @Test
  void aRestingCacheGetsNoTicksUntilItIsUsed() throws Exception {
    Ticks resting = new Ticks();
    resting.rest(HOUR);
    resting.count.drainPermits();

    new Ticks().await(2);
    assertThat(resting.count.availablePermits()).isZero();

    resting.schedule.start();
    resting.await(1);
  }

  @Test
  void aRestEndsByItselfAlsoWhenItsNeighboursInTheWheelHaveLeft() throws Exception {
    Ticks[] caches = {new Ticks(), new Ticks(), new Ticks()};
    for (Ticks cache : caches) {
      cache.rest(Duration.ofMillis(500).toNanos());
      cache.count.drainPermits();
    }
    caches[1].schedule.stop();
    caches[2].schedule.start();

    caches[0].await(1);
    caches[2].await(1);
  }

  @Test
  void aCacheWithAnEntryAboutDueStaysAwake() {
    Schedule schedule = new Ticks().schedule;
    schedule.restIfUnused(HOUR);

    assertThat(schedule.restIfUnused(Duration.ofMillis(300).toNanos())).isFalse();
    assertThat(schedule.restIfUnused(-1)).isFalse();
  }
}
