package dev.larder.internal;

import dev.larder.RemovalCause;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values that are leased. A pin is on one instance under one key rather than on an entry, so it
 * outlasts the entry, and holds on when the same instance is put again. Needs the lock.
 */
final class Pins<K, V> {

  /** The leases on one value. */
  static final class Pin<K, V> {
    final K key;
    final V value;
    int leases;

    /** Set once the value has left the cache or was refused, for its disposal later. */
    @Nullable RemovalCause cause;

    boolean handedOut;

    private Pin(K key, V value) {
      this.key = key;
      this.value = value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Pin<?, ?> pin && pin.value == value && pin.key.equals(key);
    }

    @Override
    public int hashCode() {
      return 31 * key.hashCode() + System.identityHashCode(value);
    }
  }

  private final Map<Pin<K, V>, Pin<K, V>> pins = new LinkedHashMap<>();

  @Nullable Pin<K, V> on(Entry<K, V> entry) {
    return pins.isEmpty() || entry.value == null
        ? null
        : pins.get(new Pin<>(entry.key, entry.value));
  }

  Pin<K, V> add(K key, V value, int leases) {
    Pin<K, V> pin = pins.computeIfAbsent(new Pin<>(key, value), created -> created);
    pin.leases += leases;
    return pin;
  }

  /** Takes one lease off the pin, and returns whether that was its last. */
  boolean release(Pin<K, V> pin) {
    return --pin.leases == 0 && pins.remove(pin) != null;
  }

  /** Returns the pins, oldest first. */
  Collection<Pin<K, V>> all() {
    return pins.values();
  }
}
