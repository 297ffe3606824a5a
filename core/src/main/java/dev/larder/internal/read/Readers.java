package dev.larder.internal.read;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The threads that read a cache: how many hits and misses they have had, and who has the right of
 * way in the {@link ReadLog}.
 *
 * <p>Two cores that append to the log at once fight over its tail, and are slower together than
 * either is alone. So the thread that last filled the log is the <em>leader</em>: it shows when it
 * is inside a read, and another thread's read that meets it there goes unlogged. That is a true
 * overlap of two calls, and no back-off outlasts it.
 *
 * <p>Hits are counted in stripes that each belong to one thread, and so need no atomic instruction.
 * A thread whose stripe is taken counts in a shared adder. So do all until the first leader comes,
 * which spares a quiet cache some 200 bytes for each thread that has read it.
 */
public final class Readers {
  private static final int STRIPES = 32;

  /** How long to watch for the leader's next read, which only a reader after a collision does. */
  private static final int PATIENCE = 64;

  private static final int READS_PER_WATCH = 64;

  private final LongAdder sharedHits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private volatile @Nullable AtomicReferenceArray<Reader> stripes;
  private volatile Reader leader = Reader.NOBODY;
  private volatile boolean colliding;

  /** Counts roughly, until there are stripes. */
  private int firstHits;

  Reader leader() {
    return leader;
  }

  /** Makes this thread the leader, unless its stripe is a living thread's. */
  void lead() {
    Reader owner = claimStripe();
    if (owner != leader && owner.isThisThread()) {
      leader = owner;
    }
  }

  /** Gives this thread its stripe, unless that is a living thread's. Returns who has it. */
  Reader claimStripe() {
    AtomicReferenceArray<Reader> all = stripes;
    if (all == null) {
      all = makeStripes();
    }
    Reader owner = all.get(stripe());
    return !owner.isThisThread() && owner.hasEnded() ? takeOver(all, owner) : owner;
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
        return !deposeIfStuck(other);
      }
      Thread.onSpinWait();
    }
    colliding = false;
    return false;
  }

  /**
   * A leader that is descheduled or blocked inside a read would cost all other reads their
   * promotions. So now and then a reader that gives way looks whether it has moved.
   */
  private boolean deposeIfStuck(Reader other) {
    if (ThreadLocalRandom.current().nextInt(READS_PER_WATCH) != 0 || !other.seemsStuck()) {
      return false;
    }
    leader = Reader.NOBODY;
    colliding = false;
    return true;
  }

  /** Returns a number whose low bits come round as those of the thread's own count would. */
  long countHit() {
    AtomicReferenceArray<Reader> all = stripes;
    Reader owner = all == null ? Reader.NOBODY : all.get(stripe());
    if (all != null && owner == Reader.NOBODY) {
      owner = takeOver(all, owner);
    }
    if (owner.isThisThread()) {
      return owner.countHit();
    }
    sharedHits.increment();
    return all == null ? ++firstHits : ThreadLocalRandom.current().nextInt();
  }

  void countMiss() {
    misses.increment();
  }

  public long misses() {
    return misses.sum();
  }

  public long hits() {
    long hits = sharedHits.sum();
    AtomicReferenceArray<Reader> all = stripes;
    for (int stripe = 0; all != null && stripe < STRIPES; stripe++) {
      hits += all.get(stripe).hits();
    }
    return hits;
  }

  private synchronized AtomicReferenceArray<Reader> makeStripes() {
    AtomicReferenceArray<Reader> all = stripes;
    if (all == null) {
      all = new AtomicReferenceArray<>(STRIPES);
      for (int stripe = 0; stripe < STRIPES; stripe++) {
        all.set(stripe, Reader.NOBODY);
      }
      stripes = all;
    }
    return all;
  }

  /** Tries to take this thread's stripe, with the count so far, and returns who has it now. */
  private static Reader takeOver(AtomicReferenceArray<Reader> stripes, Reader ended) {
    stripes.compareAndSet(stripe(), ended, new Reader(Thread.currentThread(), ended.hits()));
    return stripes.get(stripe());
  }

  private static int stripe() {
    return (int) Thread.currentThread().getId() & (STRIPES - 1);
  }
}
