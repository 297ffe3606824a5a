package dev.larder.internal.entry;

import dev.larder.internal.support.Clock;

/**
 * Says when in its life an entry is due for a refresh.
 *
 * @param after the age in nanoseconds, or {@link Clock#NEVER}
 * @param share the age as a share of the entry's own TTL, or 0. At most one of the two is set
 */
public record RefreshRule(long after, double share) {
  public static final RefreshRule NONE = new RefreshRule(Clock.NEVER, 0);

  public boolean isOn() {
    return after != Clock.NEVER || share > 0;
  }

  /** Returns how long an entry with this much left of its TTL has until it is due, if ever. */
  long dueIn(long ttlLeft, long ttl) {
    if (ttl == Clock.NEVER) {
      return after;
    }
    long age = share > 0 ? (long) (ttl * share) : after;
    return age >= ttl ? Clock.NEVER : age - (ttl - ttlLeft);
  }
}
