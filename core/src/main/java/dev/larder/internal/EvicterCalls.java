package dev.larder.internal;

import dev.larder.Evicter;
import dev.larder.RemovalCause;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an {@link Evicter} informed, and acts on its answers. Calls are queued under the lock,
 * which fixes their order, and made after its release. Without an evicter this does nothing.
 */
final class EvicterCalls<K, V> {
  private final Store<K, V> store;
  private final @Nullable Evicter<? super K> evicter;
  private final SerialQueue calls;
  private final Map<K, Integer> leasesByKey = new HashMap<>();

  EvicterCalls(Store<K, V> store, @Nullable Evicter<? super K> evicter) {
    this.store = store;
    this.evicter = evicter;
    calls = SerialQueue.of(evicter);
  }

  /** Needs the lock. */
  void leased(K key) {
    Evicter<? super K> evicter = this.evicter;
    if (evicter != null && leasesByKey.merge(key, 1, Integer::sum) == 1) {
      enqueue(() -> evicter.onFirstLease(key));
    }
  }

  /** Needs the lock. */
  void released(K key) {
    Evicter<? super K> evicter = this.evicter;
    if (evicter != null
        && leasesByKey.computeIfPresent(key, (same, leases) -> leases > 1 ? leases - 1 : null)
            == null) {
      enqueue(() -> evicter.onLastRelease(key));
      enqueue(
          () -> {
            if (evicter.shouldEvict(key)) {
              store.runLocked(() -> dropUnlessLeased(key));
            }
          });
    }
  }

  /** Makes the queued calls, unless another thread is at it. The lock must not be held. */
  void deliver() {
    calls.drain();
  }

  private void enqueue(Runnable call) {
    calls.add(() -> store.failures.guard("the evicter", call));
  }

  private void dropUnlessLeased(K key) {
    if (!leasesByKey.containsKey(key)) {
      store.remove(key, RemovalCause.RELEASED);
    }
  }
}
