package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.Trouble;
import org.jspecify.annotations.Nullable;

/** The values that are leased, whether or not they are still in the cache. Needs the lock. */
public final class Pins<K, V> {
  private static final int SIGN_OF_A_LEAK = 10_000;

  private final CacheLock lock;
  private final FailureLog log;
  private final HashedQueue<Pin<K, V>> pins = new HashedQueue<>();
  private long weight;
  private int departed;

  public Pins(CacheLock lock, FailureLog log) {
    this.lock = lock;
    this.log = log;
  }

  public int count() {
    return pins.size();
  }

  public long weight() {
    return weight;
  }

  /** Returns the oldest pin. {@link Pin#newer} gives the others. */
  @Nullable Pin<K, V> oldest() {
    return pins.oldest();
  }

  /** Returns the pin on the entry's value under the entry's key. */
  @Nullable Pin<K, V> on(Entry<K, V> entry) {
    V value = entry.value();
    return pins.isEmpty() || value == null ? null : find(entry.key(), entry.hash(), value);
  }

  /** Adds leases to a value, or throws and changes nothing. */
  Pin<K, V> add(K key, int keyHash, V value, long weight, int leases) {
    Pin<K, V> pin = find(key, keyHash, value);
    if (pin == null) {
      pin = new Pin<>(key, keyHash, value);
      pins.add(pin);
      weigh(pin, weight);
    }
    pin.leases += leases;
    return pin;
  }

  /** Notes that the value is in the cache, as this entry. */
  void entered(Pin<K, V> pin, Entry<K, V> entry, long weight) {
    departed -= pin.cause == null ? 0 : 1;
    pin.cause = null;
    pin.entry = entry;
    weigh(pin, weight);
  }

  /** Notes that the value has left the cache or was refused. The first cause counts. */
  void left(Pin<K, V> pin, RemovalCause cause, boolean handedOut) {
    pin.entry = null;
    if (pin.cause == null) {
      pin.cause = cause;
      pin.handedOut = handedOut;
      if (++departed > SIGN_OF_A_LEAK) {
        log.note(Trouble.UNCLOSED_LEASES, null);
      }
    }
  }

  void remove(Pin<K, V> pin) {
    lock.assertHeld();
    HashedQueue.remove(pin);
    departed -= pin.cause == null ? 0 : 1;
    weight -= pin.weight;
  }

  private void weigh(Pin<K, V> pin, long weight) {
    this.weight += weight - pin.weight;
    pin.weight = weight;
  }

  private @Nullable Pin<K, V> find(K key, int keyHash, V value) {
    lock.assertHeld();
    Pin<K, V> pin = pins.withHash(Pin.hashOf(keyHash, value));
    while (pin != null && !(pin.value == value && isUnder(pin, key))) {
      pin = pin.nextWithSameHash();
    }
    return pin;
  }

  /** For an entry that is in the cache, this finds the answer without calling the key's code. */
  private boolean isUnder(Pin<K, V> pin, K key) {
    Entry<K, V> entry = pin.entry;
    return pin.key == key || (entry != null && entry.key() == key) || key.equals(pin.key);
  }
}
