package dev.larder.internal;

import dev.larder.internal.order.WeightedOrder;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The reads that the policy has yet to hear of, in one circular buffer for all threads. Whoever
 * takes the lock replays it first, so the order is exact whenever anyone looks at it or evicts.
 *
 * <p>Appending takes no atomic instruction. That is sound for one appender at a time, on any
 * thread, beside a replay. Appenders that overlap race on purpose: one may overwrite the other's
 * record, or set the tail back. That loses or reorders promotions, as a collision may, and nothing
 * else: a record is only a hint, a replayed one is erased so that it cannot count twice, and a tail
 * out of range reads as a full log, whose replay mends it.
 */
final class ReadLog {
  /** Stands for the slot of a read that found nothing. */
  static final int MISS = -1;

  private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", int.class);
  private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", int.class);
  private static final int CAPACITY = 256;
  private static final long ERASED = 0;

  private final long[] records = new long[CAPACITY];
  private int head;

  @SuppressWarnings("UnusedVariable") // through TAIL
  private int tail;

  private long replayedHits;

  /** Appends a read, or returns false if the log is full. */
  boolean offer(int hash, int slot) {
    int position = (int) TAIL.getOpaque(this);
    if (((position - (int) HEAD.getAcquire(this)) & -CAPACITY) != 0) {
      return false;
    }
    records[position & (CAPACITY - 1)] = ((long) hash << 32) | Integer.toUnsignedLong(slot);
    TAIL.setRelease(this, position + 1);
    return true;
  }

  /** Tells the order and the sampler of the logged reads. The caller holds the lock. */
  void replay(WeightedOrder<?> order, Sampler sampler) {
    int end = (int) TAIL.getAcquire(this);
    int count = end - head;
    if (count == 0) {
      return;
    }
    int hits = 0;
    sampler.beginBatch();
    for (int position = count < 0 || count > CAPACITY ? end : head; position != end; position++) {
      long record = records[position & (CAPACITY - 1)];
      if (record != ERASED) {
        records[position & (CAPACITY - 1)] = ERASED;
        int slot = (int) record;
        if (slot > 0) {
          order.read(slot);
          hits++;
        }
        sampler.read((int) (record >>> 32), slot > 0);
      }
    }
    replayedHits += hits;
    HEAD.setRelease(this, end);
  }

  long replayedHits() {
    return replayedHits;
  }
}
