package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.support.Clock;
import java.time.Duration;

/** A fill that replaces an entry which is still fresh. Nobody waits for it. */
final class Refresh<K, V> extends ClaimedFill<K, V> {
  private static final long FIRST_DELAY = Duration.ofMillis(250).toNanos();
  private static final long LONGEST_DELAY = Duration.ofSeconds(30).toNanos();

  /** With more, one key whose source hangs would take the threads that all keys share. */
  private static final int MOST_AT_ONCE = 2;

  final Entry.Refreshing<K, V> entry;
  private final long timeout;

  Refresh(Fills<K, V> fills, Entry.Refreshing<K, V> entry, long timeout) {
    super(fills, entry.key());
    this.entry = entry;
    this.timeout = timeout;
  }

  /** Keeps readers from starting another, until this one is overdue. Needs the lock. */
  void opened(long now) {
    entry.refreshAt = ++entry.openReloads < MOST_AT_ONCE ? Clock.plus(now, timeout) : Clock.NEVER;
  }

  @Override
  boolean deliver(Offer<K, V> offer) {
    return false;
  }

  /** The entry is due again, each time twice as late. If it was replaced, that is of no effect. */
  @Override
  void ended() {
    long delay = Math.min(LONGEST_DELAY, FIRST_DELAY << Math.min(entry.vainReloads++, 16));
    boolean another = --entry.openReloads > 0;
    entry.refreshAt = Clock.plus(fills.now(), another ? Math.max(delay, timeout) : delay);
  }
}
