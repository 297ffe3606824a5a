package dev.larder.internal.entry;

import static dev.larder.internal.support.Clock.NEVER;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.support.Clock;
import java.time.Duration;

/**
 * Lets the hits of a busy cache skip the clock, which costs more than all the rest of a hit.
 *
 * <p>While the shortcut is open, an entry counts as fresh if its deadline lies beyond the
 * <em>horizon</em>: a time ten seconds after the opening. That holds for as long as someone closes
 * the shortcut within those ten seconds, and there are two who do. The expiry thread closes it at
 * every tick. The readers look at the clock once in about a thousand reads, and keep it open only
 * if those reads came fast and a tick came lately. So if ticks stop, the next look closes it for
 * good.
 *
 * <p>What remains is the thousand reads before that look. If a cache is busy just as its ticks stop
 * for over ten seconds, as when the whole process is frozen, so many reads can get a value that
 * expired in the meantime.
 */
public final class ClockShortcut {
  private static final long MARGIN = Duration.ofSeconds(10).toNanos();
  private static final long OVERDUE = Duration.ofSeconds(1).toNanos();

  /** Busy is about 100,000 reads a second. Below that the clock costs under 0.3% of one core. */
  private static final int READS_PER_LOOK = 1024;

  private static final long BUSY = Duration.ofMillis(10).toNanos();

  /** Five seconds. */
  private static final int TICKS_OF_A_LULL = 20;

  /** The horizon that only an entry without a deadline lies beyond. */
  private static final long CLOSED = NEVER - 1;

  /** The horizon that no entry lies beyond. */
  private static final long FORBIDDEN = NEVER;

  private final Clock clock;
  private volatile long horizon = FORBIDDEN;

  @GuardedBy("this")
  private long tickDueBy = Long.MIN_VALUE;

  @GuardedBy("this")
  private int ticksSinceBusy = TICKS_OF_A_LULL;

  // Guarded by the cache's lock.
  private int reads;
  private long lastLook = -BUSY;

  public ClockShortcut(Clock clock) {
    this.clock = clock;
  }

  /** Tells whether the entry may be served. If not, the clock has to decide. */
  public boolean isSurelyFresh(Entry<?, ?> entry) {
    return isSurelyAhead(entry.deadline());
  }

  boolean isSurelyAhead(long time) {
    return time > horizon;
  }

  /** Hears of reads that have happened. Needs the cache's lock. */
  public void countReads(int count) {
    reads += count;
    // A test's clock leaps, and so can pass the horizon between two ticks.
    if (reads >= READS_PER_LOOK && clock.isSteady()) {
      look(clock.now());
    }
  }

  /** Closes the shortcut, and promises to be back within a second. */
  public synchronized void tick() {
    // A test's clock is user code, which the expiry thread must not call here.
    tickDueBy = clock.isSteady() ? clock.now() + OVERDUE : NEVER;
    ticksSinceBusy = Math.min(TICKS_OF_A_LULL, ticksSinceBusy + 1);
    close();
  }

  /** Closes the shortcut until after the next tick. */
  public synchronized void ticksInDoubt() {
    tickDueBy = Long.MIN_VALUE;
    close();
  }

  /** Opens the shortcut, unless it is forbidden or no tick is promised. */
  public synchronized void open(long now) {
    ticksSinceBusy = 0;
    if (now >= tickDueBy) {
      close();
    } else if (horizon == CLOSED) {
      horizon = Clock.plus(now, MARGIN);
    }
  }

  /** Tells whether ticks should go on, so that the next burst of reads need not wait for one. */
  public synchronized boolean wasBusyLately() {
    return ticksSinceBusy < TICKS_OF_A_LULL;
  }

  synchronized void setAllowed(boolean allowed) {
    horizon = allowed ? CLOSED : FORBIDDEN;
  }

  private void look(long now) {
    if (now - lastLook < BUSY) {
      open(now);
    } else {
      close();
    }
    reads = 0;
    lastLook = now;
  }

  private synchronized void close() {
    if (horizon < CLOSED) {
      horizon = CLOSED;
    }
  }
}
