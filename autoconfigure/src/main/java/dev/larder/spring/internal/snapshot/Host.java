package dev.larder.spring.internal.snapshot;

import java.time.Clock;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The machine as snapshots see it.
 *
 * @param clock dates snapshots and deadlines, which must make sense to another process
 * @param ticker nanoseconds that never step back, for spans of time within this process
 * @param watchInterval the time between two looks at the directory, and between two heartbeats
 */
record Host(Volume volume, Clock clock, LongSupplier ticker, Duration watchInterval) {

  static Host system() {
    return new Host(new Volume(), Clock.systemUTC(), System::nanoTime, Duration.ofMillis(500));
  }

  long nanoTime() {
    return ticker.getAsLong();
  }

  /** Tells whether this much time has passed since a reading of {@link #nanoTime}. */
  boolean hasPassed(Duration time, long since) {
    return nanoTime() - since >= time.toNanos();
  }
}
