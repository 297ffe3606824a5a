package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.support.Clock;
import java.time.Duration;

/** A fill that replaces an entry which is still fresh. Nobody waits for it. */
final class Refresh<K, V> extends ClaimedFill<K, V> {
  private static final long FIRST_DELAY = Duration.ofMillis(250).toNanos();
  private static final long LONGEST_DELAY = Duration.ofSeconds(30).toNanos();

  private final Entry.Refreshing<K, V> entry;

  Refresh(Fills<K, V> fills, Entry.Refreshing<K, V> entry) {
    super(fills, entry.key());
    this.entry = entry;
  }

  @Override
  boolean deliver(Offer<K, V> offer) {
    return false;
  }

  /** The entry is due again, each time twice as late. If it was replaced, that is of no effect. */
  @Override
  void ended() {
    entry.refreshDelay = Math.min(LONGEST_DELAY, Math.max(FIRST_DELAY, 2 * entry.refreshDelay));
    entry.refreshAt = Clock.plus(fills.now(), entry.refreshDelay);
  }
}
