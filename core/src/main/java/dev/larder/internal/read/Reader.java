package dev.larder.internal.read;

import dev.larder.internal.support.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One thread's hits, and whether it is inside a read. Only that thread writes them, so neither
 * takes an atomic instruction, and the padding keeps them on a cache line of their own.
 */
@SuppressWarnings("UnusedVariable")
final class Reader {
  /** Belongs to no thread, and is never inside. */
  static final Reader NOBODY = new Reader(null, 0);

  private static final VarHandle INSIDE =
      Handles.field(MethodHandles.lookup(), "inside", long.class);
  private static final VarHandle HITS = Handles.field(MethodHandles.lookup(), "hits", long.class);

  /** A read that finds the log full replays it, which can take some tens of microseconds. */
  private static final long LONGEST_READ_NANOS = 100_000;

  private final long threadId;
  private long pad1, pad2, pad3, pad4, pad5, pad6, pad7;
  private long inside;
  private long hits;

  // Other threads race for these, which at worst ends a lead early or late.
  private long hitsLastSeen = -1;
  private long firstSeenAt;
  private long pad8, pad9, pad10, pad11, pad12;

  /** Weak, since a dead thread would keep its class loader. */
  private final WeakReference<@Nullable Thread> thread;

  Reader(@Nullable Thread thread, long hits) {
    this.thread = new WeakReference<>(thread);
    this.threadId = thread == null ? -1 : thread.getId();
    this.hits = hits;
  }

  boolean isThisThread() {
    return threadId == Thread.currentThread().getId();
  }

  /** Seeing that the thread has ended also makes its last count visible. */
  boolean hasEnded() {
    Thread owner = thread.get();
    return owner == null || !owner.isAlive();
  }

  void enter() {
    INSIDE.setOpaque(this, 1L);
  }

  void leave() {
    INSIDE.setOpaque(this, 0L);
  }

  boolean isInside() {
    return (long) INSIDE.getOpaque(this) != 0;
  }

  /** Tells another thread whether this one has had no hit since that was last asked, long ago. */
  boolean seemsStuck() {
    long now = System.nanoTime();
    long count = hits();
    if (count != hitsLastSeen) {
      firstSeenAt = now;
      hitsLastSeen = count;
    }
    return now - firstSeenAt > LONGEST_READ_NANOS;
  }

  /** Returns the new count. */
  long countHit() {
    long count = hits + 1;
    HITS.setRelease(this, count);
    return count;
  }

  long hits() {
    return (long) HITS.getAcquire(this);
  }
}
