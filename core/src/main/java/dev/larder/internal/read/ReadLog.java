package dev.larder.internal.read;

import dev.larder.Policy;
import dev.larder.internal.order.WeightedOrder;
import dev.larder.internal.support.Handles;
import dev.larder.internal.support.Schedule;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;

/**
 * The reads that the policy or the sampler has yet to hear of, in one circular buffer for all
 * threads. Whoever takes the lock replays it first, so the order is exact whenever anyone looks at
 * it or evicts.
 *
 * <p>Appending takes no atomic instruction. That is sound for one appender at a time, on any
 * thread, beside a replay. Appenders that overlap race on purpose: one may overwrite the other's
 * record, or set the tail back. That loses or reorders promotions, as a collision may, and nothing
 * else: a record is only a hint, a replayed one is erased so that it cannot count twice, and a tail
 * out of range reads as a full log, whose replay mends it.
 *
 * <p>The buffer starts small, and grows while it fills quickly. Only a reader replaces it, just
 * after a replay, so a record that is left behind in the old one comes from an overlapping call.
 */
@SuppressWarnings("UnusedVariable")
public final class ReadLog {
  /** Stands for the slot of a read that found nothing. */
  static final int MISS = -1;

  /** Stands for the slot of a hit that only the sampler is to hear of. */
  static final int SAMPLED_HIT = -2;

  /** Stands for {@link #RUN_LENGTH} hits that were not logged one by one. */
  static final int RUN = -3;

  static final int RUN_LENGTH = 1024;

  private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", long.class);
  private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", long.class);
  private static final int FIRST_CAPACITY = 8;
  private static final int FULL_CAPACITY = 1024;
  private static final long QUICK_FILL = Duration.ofMillis(10).toNanos();
  private static final long ERASED = 0;

  private final Schedule schedule;
  private final boolean hasEveryHit;
  private long[] records = new long[FIRST_CAPACITY];

  /** Whether the next read is to wake the schedule. Until one has, the log acts as if full. */
  private volatile boolean watched;

  // Every append writes the tail, so no object that other cores read may share its cache line.
  private long pad1, pad2, pad3, pad4, pad5, pad6;
  private long lastFull = System.nanoTime() - QUICK_FILL;
  private long head;
  private long tail;
  private long replayedHits;
  private long pad8, pad9, pad10, pad11, pad12, pad13, pad14;

  public ReadLog(Schedule schedule, Policy policy) {
    this.schedule = schedule;
    hasEveryHit = WeightedOrder.needsReads(policy);
  }

  /** Tells whether each hit belongs here, or only those of sampled keys. */
  boolean hasEveryHit() {
    return hasEveryHit;
  }

  /** Appends a read, or returns false if the log is full or watched. */
  boolean offer(int hash, int slot) {
    return !watched && offerIfRoom(hash, slot);
  }

  /** Appends a read, or returns false if the log is full. */
  boolean offerIfRoom(int hash, int slot) {
    long position = (long) TAIL.getOpaque(this);
    long[] buffer = records;
    if (((position - (long) HEAD.getAcquire(this)) & -buffer.length) != 0) {
      return false;
    }
    buffer[indexOf(position, buffer)] = ((long) hash << 32) | Integer.toUnsignedLong(slot);
    TAIL.setRelease(this, position + 1);
    return true;
  }

  /** Has the next read wake the schedule. */
  public void watch() {
    watched = true;
  }

  /** Wakes the schedule, if the log was watched. */
  void endWatch() {
    if (watched) {
      // In this order, so that a watch which this overwrites is still followed by its waking.
      watched = false;
      schedule.start();
    }
  }

  /** Hears from a reader that it found the log full and has replayed it. */
  void growIfBusy() {
    int capacity = records.length;
    if (capacity < FULL_CAPACITY) {
      long now = System.nanoTime();
      if (now - lastFull < QUICK_FILL) {
        try {
          records = new long[2 * capacity];
        } catch (OutOfMemoryError smallOneWillDo) {
          // It only has to be replayed more often.
        }
      }
      lastFull = now;
    }
  }

  boolean hasGrown() {
    return records.length > FIRST_CAPACITY;
  }

  public boolean isEmpty() {
    return (long) TAIL.getAcquire(this) == head;
  }

  /** Tells the order and the sampler of the logged reads. Returns their number. Needs the lock. */
  public int replay(WeightedOrder<?> order, Sampler sampler) {
    long start = head;
    long end = (long) TAIL.getAcquire(this);
    long[] buffer = records;
    int count = end < start || end - start > buffer.length ? 0 : (int) (end - start);
    int hits = 0;
    int misses = 0;
    int runs = 0;
    for (int i = 0; i < count; i++) {
      int index = indexOf(start + i, buffer);
      long record = buffer[index];
      buffer[index] = ERASED;
      int hash = (int) (record >>> 32);
      int slot = (int) record;
      if (slot > 0) {
        order.read(slot);
        hits++;
        if (sampler.wantsHit(hash)) {
          sampler.read(hash, true);
        }
      } else if (slot == SAMPLED_HIT || slot == MISS) {
        sampler.read(hash, slot == SAMPLED_HIT);
        misses += slot == MISS ? 1 : 0;
      } else if (slot == RUN) {
        runs++;
      }
    }
    replayedHits += hits;
    HEAD.setRelease(this, end);
    return hits + misses + runs * RUN_LENGTH;
  }

  /** Returns how many of all these hits the order has not heard of, although it should have. */
  public long skippedOf(long hits) {
    return hasEveryHit ? Math.max(0, hits - replayedHits) : 0;
  }

  private static int indexOf(long position, long[] buffer) {
    return (int) position & (buffer.length - 1);
  }
}
