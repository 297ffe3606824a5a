package dev.larder.internal.store;

import dev.larder.RemovalCause;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.Task;
import org.jspecify.annotations.Nullable;

/** One key's values that wait for disposal, oldest first. Needs the lock, but for the task. */
final class DueKey<K, V> extends HashedQueue.Node<DueKey<K, V>> {

  /** One value. */
  static final class Disposal<K, V> {
    final DueKey<K, V> due;
    final V value;
    final long weight;
    final RemovalCause cause;
    final boolean handedOut;

    /** The next staged value, and after the commit the key's next value. */
    @Nullable Disposal<K, V> next;

    Disposal(DueKey<K, V> due, V value, long weight, RemovalCause cause, boolean handedOut) {
      this.due = due;
      this.value = value;
      this.weight = weight;
      this.cause = cause;
      this.handedOut = handedOut;
    }
  }

  final K key;
  final Task<Void> task = new Task<>();
  long weight;
  boolean awaitedByLoad;

  /** Stays in the list while its hook runs. */
  @Nullable Disposal<K, V> first;

  private @Nullable Disposal<K, V> last;

  DueKey(K key, int hash) {
    super(hash);
    this.key = key;
  }

  @Override
  protected K key() {
    return key;
  }

  void append(Disposal<K, V> disposal) {
    disposal.next = null;
    if (last == null) {
      first = disposal;
    } else {
      last.next = disposal;
    }
    last = disposal;
    weight += disposal.weight;
  }

  void remove(Disposal<K, V> oldest) {
    first = oldest.next;
    if (first == null) {
      last = null;
    }
    weight -= oldest.weight;
  }
}
