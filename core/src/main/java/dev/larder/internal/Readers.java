package dev.larder.internal;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * The threads that read a cache: how many hits they have had, and who has the right of way.
 *
 * <p>Two cores that append to the {@link ReadLog} at once fight over its tail, and are slower
 * together than either is alone. So the thread that last filled the log leads: it shows when it is
 * inside a read, and a read that meets it there goes unlogged. That is a true overlap of two calls,
 * and no back-off outlasts it.
 */
final class Readers {
  private static final int SEATS = 32;

  /** How long to watch for the leader's next read, which only a reader after a collision does. */
  private static final int PATIENCE = 64;

  private final AtomicReferenceArray<Reader> seats = new AtomicReferenceArray<>(SEATS);
  private final LongAdder unseatedHits = new LongAdder();
  private volatile Reader leader = Reader.NOBODY;
  private volatile boolean colliding;

  Readers() {
    for (int seat = 0; seat < SEATS; seat++) {
      seats.set(seat, Reader.NOBODY);
    }
  }

  Reader leader() {
    return leader;
  }

  /** Makes this thread the leader, unless its seat is a living thread's. */
  void lead() {
    Reader seated = seats.get(seat());
    if (!seated.isThisThread() && seated.hasEnded()) {
      seated = succeed(seated);
    }
    if (seated != leader && seated.isThisThread()) {
      leader = seated;
    }
  }

  /** Tells a thread that does not lead whether the leader is inside a read. */
  boolean mustGiveWay() {
    Reader other = leader;
    if (!colliding) {
      boolean inside = other.isInside();
      if (inside) {
        colliding = true;
      }
      return inside;
    }
    // Appending in every gap between a busy leader's reads would be the same fight.
    for (int spin = 0; spin < PATIENCE; spin++) {
      if (other.isInside()) {
        return true;
      }
      Thread.onSpinWait();
    }
    colliding = false;
    return false;
  }

  void countHit() {
    Reader seated = seats.get(seat());
    if (seated == Reader.NOBODY) {
      seated = succeed(seated);
    }
    if (seated.isThisThread()) {
      seated.countHit();
    } else {
      unseatedHits.increment();
    }
  }

  long hits() {
    long hits = unseatedHits.sum();
    for (int seat = 0; seat < SEATS; seat++) {
      hits += seats.get(seat).hits();
    }
    return hits;
  }

  /** Tries to take this thread's seat, with the count so far, and returns who has it now. */
  private Reader succeed(Reader ended) {
    seats.compareAndSet(seat(), ended, new Reader(Thread.currentThread(), ended.hits()));
    return seats.get(seat());
  }

  private static int seat() {
    return (int) Thread.currentThread().getId() & (SEATS - 1);
  }
}
