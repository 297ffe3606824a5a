package dev.larder.internal.load;

import dev.larder.internal.store.Store;

/**
 * A load whose value is not shared: the callers who waited for it look in the cache again. That
 * suits a caller who learns only afterwards whether its result may be cached.
 */
final class Turn<K, V> extends Load<K, V> {

  Turn(Fills<K, V> fills, Store<K, V> store, K key) {
    super(fills, store, key);
    handedOut = true;
  }

  @Override
  public void endTurn() {
    if (!task.hasEnded()) {
      fills.stopSharing(this);
      task.end();
    }
  }

  @Override
  void wakeWaiters() {
    task.end();
  }
}
