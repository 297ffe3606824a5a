package dev.larder.internal.lease;

/**
 * Hears of the leases on each key. The methods here do nothing, which serves a cache without an
 * evicter; {@link EvicterCalls} serves the others.
 */
public interface LeaseWatcher<K> {

  /** Hears of the leases on one key. It needs the lock, and cannot fail. */
  interface Watch {
    Watch NONE = new Watch() {};

    default void leased() {}

    default void released() {}
  }

  LeaseWatcher<?> NONE = new LeaseWatcher<>() {};

  @SuppressWarnings("unchecked") // It looks at no key.
  static <K> LeaseWatcher<K> none() {
    return (LeaseWatcher<K>) NONE;
  }

  /** Returns the key's watch, for a lease that may be made in this hold of the lock. */
  default Watch watch(K key, int hash) {
    return Watch.NONE;
  }

  /** Acts on what was heard. The lock must not be held. It never throws. */
  default void deliver() {}

  /** Returns the number of calls that have yet to be made. */
  default int waiting() {
    return 0;
  }
}
