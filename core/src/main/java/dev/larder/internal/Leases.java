package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.Lease;
import dev.larder.internal.Pins.Pin;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Hands out leases. One on a value holds its pin; one on a load is counted by the flight. */
final class Leases<K, V> {
  private final Store<K, V> store;
  private final Lookups<K, V> lookups;
  private final Loads<K, V> loads;
  private final Prefetches<K, V> prefetches;
  private final EvicterCalls<K, V> evicter;

  Leases(
      Store<K, V> store,
      Lookups<K, V> lookups,
      Loads<K, V> loads,
      Prefetches<K, V> prefetches,
      EvicterCalls<K, V> evicter) {
    this.store = store;
    this.lookups = lookups;
    this.loads = loads;
    this.prefetches = prefetches;
    this.evicter = evicter;
  }

  @Nullable Lease<V> lease(K key) {
    Handle handle = store.locked(() -> onValue(key));
    evicter.deliver();
    return handle;
  }

  Lease<V> lease(K key, Callable<Loaded<V>> loader) {
    StackReserve.check();
    Handle handle = store.locked(() -> onValueOrLoad(key, loader, false));
    evicter.deliver();
    if (handle instanceof Leases<K, V>.OnLoad onLoad) {
      onLoad.startNow();
    }
    return handle;
  }

  Lease<V> prefetch(K key, Callable<Loaded<V>> loader) {
    Handle handle = store.locked(() -> onValueOrLoad(key, loader, true));
    evicter.deliver();
    prefetches.dispatch();
    return handle;
  }

  private @Nullable Handle onValue(K key) {
    V value = lookups.readForLease(key);
    return value == null ? null : new OnValue(store.pin(key, value, 1));
  }

  private Handle onValueOrLoad(K key, Callable<Loaded<V>> loader, boolean queue) {
    Handle handle = onValue(key);
    if (handle != null) {
      return handle;
    }
    // A prefetch does not wait here, so it may join even the load that it is called from.
    Flight<K, V> running = queue ? store.pending.flight(key) : loads.joinable(key);
    if (running != null) {
      return new OnLoad(running, loader, false);
    }
    if (queue) {
      prefetches.checkRoom();
      Flight<K, V> queued = store.pending.takeOff(key);
      prefetches.enqueue(queued, () -> loads.run(queued, loader));
      return new OnLoad(queued, loader, false);
    }
    Flight<K, V> flight = loads.newFlight(key);
    flight.runner = Thread.currentThread();
    return new OnLoad(flight, loader, true);
  }

  /** One lease. It is made, shared and closed under the lock. */
  private abstract class Handle implements Lease<V> {
    private final K key;
    private volatile boolean closed;

    Handle(K key) {
      this.key = key;
      evicter.leased(key);
    }

    abstract V value();

    abstract Handle another();

    abstract void release();

    @Override
    public final V get() {
      checkOpen();
      return value();
    }

    @Override
    public final Lease<V> share() {
      return store.locked(
          () -> {
            checkOpen();
            return another();
          });
    }

    @Override
    public final void close() {
      store.runLocked(
          () -> {
            if (!closed) {
              closed = true;
              release();
              evicter.released(key);
            }
          });
      evicter.deliver();
    }

    final void checkOpen() {
      if (closed) {
        throw new IllegalStateException("The lease is closed");
      }
    }
  }

  private final class OnValue extends Handle {
    private final Pin<K, V> pin;

    OnValue(Pin<K, V> pin) {
      super(pin.key);
      this.pin = pin;
    }

    @Override
    V value() {
      return pin.value;
    }

    @Override
    Handle another() {
      pin.leases++;
      return new OnValue(pin);
    }

    @Override
    void release() {
      store.unpin(pin);
    }
  }

  private final class OnLoad extends Handle {
    private final Flight<K, V> flight;
    private final Callable<Loaded<V>> loader;
    private final boolean leads;

    OnLoad(Flight<K, V> flight, Callable<Loaded<V>> loader, boolean leads) {
      super(flight.key);
      this.flight = flight;
      this.loader = loader;
      this.leads = leads;
      if (flight.pin == null) {
        flight.leases++;
      } else {
        flight.pin.leases++;
      }
    }

    /** Runs the load if that falls to this thread. Its caller then gets a value or no lease. */
    void startNow() {
      if (!leads) {
        prefetches.runHereIfQueued(flight);
        return;
      }
      loads.run(flight, loader);
      try {
        value();
      } catch (RuntimeException | Error e) {
        close();
        throw e;
      }
    }

    @Override
    V value() {
      V value;
      try {
        value = loads.join(flight, loader);
      } catch (Exception e) {
        throw Loads.unchecked(e);
      }
      checkOpen();
      return requireNonNull(value, "The loader returned null, so there is no value to lease");
    }

    @Override
    Handle another() {
      return new OnLoad(flight, loader, false);
    }

    @Override
    void release() {
      if (flight.pin != null) {
        store.unpin(flight.pin);
      } else if (--flight.leases == 0) {
        prefetches.abandon(flight);
      }
    }
  }
}
