package dev.larder.internal;

import dev.larder.RemovalCause;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The changes that callers ask for. Each takes effect under the lock, is then told to the
 * listeners, and last disposes of what it displaced.
 */
final class Writes<K, V> {
  private final Store<K, V> store;
  private final Intake<K, V> intake;
  private final List<ChangeListener<K, V>> listeners = new CopyOnWriteArrayList<>();

  Writes(Store<K, V> store, Intake<K, V> intake) {
    this.store = store;
    this.intake = intake;
  }

  void addListener(ChangeListener<K, V> listener) {
    listeners.add(listener);
  }

  void put(Offer<K, V> offer, boolean handedOut) {
    boolean stored;
    List<Runnable> disposals;
    begin(offer.entry().key, null);
    store.lock();
    try {
      store.sampler.written(offer, true);
      stored = store.put(offer, handedOut);
    } finally {
      disposals = store.unlock();
    }
    announce(offer, stored, disposals);
  }

  /**
   * Returns the entry in the way, if there is one. For the public API, which cannot return a cached
   * null, that is not in the way, and a failure is thrown.
   */
  @Nullable Entry<K, V> putIfAbsent(K key, @Nullable V value, boolean publicApi) {
    // A value that is bound to lose is not announced or weighed.
    Entry<K, V> present = store.find(key);
    if (present != null) {
      Entry<K, V> loser = new Entry<>(key, present.hash, value, Clock.NEVER);
      present = store.locked(() -> obstacleTo(loser, publicApi));
      if (present != null) {
        return present;
      }
    }
    Offer<K, V> offer =
        publicApi ? intake.prepare(key, value, null) : intake.prepareOrLog(key, value, null);
    boolean stored = false;
    List<Runnable> disposals;
    begin(key, null);
    store.lock();
    try {
      present = obstacleTo(offer.entry(), publicApi);
      if (present == null) {
        store.sampler.written(offer, true);
        stored = store.put(offer, !publicApi);
      }
    } finally {
      disposals = store.unlock();
    }
    if (present != null) {
      announce(key, null, listener -> {}, disposals);
      return present;
    }
    announce(offer, stored, disposals);
    if (publicApi) {
      offer.throwIfFailed();
    }
    return null;
  }

  boolean remove(K key, @Nullable ChangeListener<K, V> source) {
    boolean removed;
    List<Runnable> disposals;
    begin(key, source);
    store.lock();
    try {
      removed = store.remove(key, RemovalCause.EXPLICIT);
    } finally {
      disposals = store.unlock();
    }
    announce(key, source, listener -> listener.removed(key), disposals);
    return removed;
  }

  boolean clear(@Nullable ChangeListener<K, V> source) {
    boolean hadEntries;
    List<Runnable> disposals;
    begin(null, source);
    store.lock();
    try {
      hadEntries = store.clear(RemovalCause.EXPLICIT);
    } finally {
      disposals = store.unlock();
    }
    announce(null, source, ChangeListener::cleared, disposals);
    return hadEntries;
  }

  private @Nullable Entry<K, V> obstacleTo(Entry<K, V> offered, boolean publicApi) {
    Entry<K, V> present = store.find(offered.key, offered.hash);
    if (present == null || (publicApi && present.value == null) || !store.lifetimes.use(present)) {
      return null;
    }
    store.order().read(present.slot);
    store.refuse(offered, !publicApi);
    return present;
  }

  private void announce(Offer<K, V> offer, boolean stored, List<Runnable> disposals) {
    if (listeners.isEmpty()) {
      disposals.forEach(Runnable::run);
      return;
    }
    Entry<K, V> entry = offer.entry();
    if (stored) {
      Duration ttl = Clock.until(entry.deadline, offer.now());
      announce(
          entry.key, null, listener -> listener.written(entry.key, entry.value, ttl), disposals);
    } else {
      announce(entry.key, null, listener -> listener.removed(entry.key), disposals);
    }
  }

  private void begin(@Nullable K key, @Nullable ChangeListener<K, V> source) {
    for (ChangeListener<K, V> listener : listeners) {
      if (listener != source) {
        store.failures.guard("recording a change", () -> listener.changing(key));
      }
    }
  }

  private void announce(
      @Nullable K key,
      @Nullable ChangeListener<K, V> source,
      Consumer<ChangeListener<K, V>> change,
      List<Runnable> disposals) {
    for (ChangeListener<K, V> listener : listeners) {
      if (listener != source) {
        store.failures.guard("recording a change", () -> change.accept(listener));
        store.failures.guard("recording a change", () -> listener.settled(key));
      }
    }
    disposals.forEach(Runnable::run);
  }
}
