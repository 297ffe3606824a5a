package dev.larder.internal.read;

import dev.larder.internal.order.WeightedOrder;
import dev.larder.internal.support.Handles;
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
@SuppressWarnings("UnusedVariable")
public final class ReadLog {
  /** Stands for the slot of a read that found nothing. */
  static final int MISS = -1;

  private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", long.class);
  private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", long.class);
  private static final int CAPACITY = 1024;
  private static final long ERASED = 0;

  private final long[] records = new long[CAPACITY];

  // Every append writes the tail, so no object that other cores read may share its cache line.
  private long pad1, pad2, pad3, pad4, pad5, pad6, pad7;
  private long head;
  private long tail;
  private long replayedHits;
  private long pad8, pad9, pad10, pad11, pad12, pad13, pad14;

  /** Appends a read, or returns false if the log is full. */
  boolean offer(int hash, int slot) {
    long position = (long) TAIL.getOpaque(this);
    if (((position - (long) HEAD.getAcquire(this)) & -CAPACITY) != 0) {
      return false;
    }
    records[indexOf(position)] = ((long) hash << 32) | Integer.toUnsignedLong(slot);
    TAIL.setRelease(this, position + 1);
    return true;
  }

  public boolean isEmpty() {
    return (long) TAIL.getAcquire(this) == head;
  }

  /** Tells the order and the sampler of the logged reads. Returns their number. Needs the lock. */
  public int replay(WeightedOrder<?> order, Sampler sampler) {
    long start = head;
    long end = (long) TAIL.getAcquire(this);
    int count = end < start || end - start > CAPACITY ? 0 : (int) (end - start);
    int reads = 0;
    int hits = 0;
    sampler.beginBatch();
    for (int i = 0; i < count; i++) {
      int index = indexOf(start + i);
      long record = records[index];
      if (record != ERASED) {
        records[index] = ERASED;
        int slot = (int) record;
        if (slot > 0) {
          order.read(slot);
          hits++;
        }
        sampler.read((int) (record >>> 32), slot > 0);
        reads++;
      }
    }
    sampler.endBatch(reads);
    replayedHits += hits;
    HEAD.setRelease(this, end);
    return reads;
  }

  public long replayedHits() {
    return replayedHits;
  }

  private int indexOf(long position) {
    return (int) position & (records.length - 1);
  }
}
