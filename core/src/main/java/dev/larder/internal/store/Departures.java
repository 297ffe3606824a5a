package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Entry;

/**
 * What becomes of a value that leaves the cache or is refused: it is counted, and disposed of now
 * or after its last lease. {@link #prepare} comes before the change and may fail, and {@link
 * #record} comes after it and cannot. Needs the lock.
 */
public final class Departures<K, V> {
  private final Pins<K, V> pins;
  private final Disposals<K, V> disposals;
  private final Counters counters;

  public Departures(Pins<K, V> pins, Disposals<K, V> disposals, Counters counters) {
    this.pins = pins;
    this.disposals = disposals;
    this.counters = counters;
  }

  void prepare(Entry<K, V> entry, long weight, RemovalCause cause, boolean handedOut) {
    V value = entry.value();
    if (value != null && pins.on(entry) == null) {
      disposals.stage(entry.key(), entry.hash(), value, weight, cause, handedOut);
    }
  }

  void record(Entry<K, V> entry, RemovalCause cause, boolean handedOut) {
    counters.countRemoval(cause);
    Pin<K, V> pin = pins.on(entry);
    if (pin != null) {
      pins.left(pin, cause, handedOut);
    }
    disposals.commit();
  }

  /** Ends a pin whose value is not in the cache, or throws and changes nothing. */
  void afterLastLease(Pin<K, V> pin) {
    // Without a cause the value was never offered, and is not the cache's to dispose of.
    if (pin.cause != null) {
      disposals.stage(pin.key, pin.keyHash, pin.value, pin.weight, pin.cause, pin.handedOut);
    }
    pins.remove(pin);
    disposals.commit();
  }
}
