package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.support.HashedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The leases on one value. A pin is on one instance under one key rather than on an entry, so it
 * outlasts the entry, and holds on when the same instance is put again.
 */
public final class Pin<K, V> extends HashedQueue.Node<Pin<K, V>> {
  final K key;
  final int keyHash;
  final V value;
  int leases;
  long weight;

  /** The entry that holds the value, while one does. */
  @Nullable Entry<K, V> entry;

  /** Set once the value has left the cache or was refused, for its disposal later. */
  @Nullable RemovalCause cause;

  boolean handedOut;

  Pin(K key, int keyHash, V value) {
    super(hashOf(keyHash, value));
    this.key = key;
    this.keyHash = keyHash;
    this.value = value;
  }

  static int hashOf(int keyHash, Object value) {
    return 31 * keyHash + System.identityHashCode(value);
  }

  public V value() {
    return value;
  }

  /** Counts one more lease. Needs the lock. */
  public void share() {
    leases++;
  }
}
