package dev.larder.internal.lease;

import static java.util.Objects.requireNonNull;

import dev.larder.Lease;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.load.Load;
import dev.larder.internal.load.Loader;
import dev.larder.internal.load.Loaders;
import dev.larder.internal.load.Loads;
import dev.larder.internal.load.Lookups;
import dev.larder.internal.load.Prefetches;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Pin;
import dev.larder.internal.store.Store;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Hands out leases. A lease on a stored value pins it. A lease on a running load is only counted,
 * and pins the value when it arrives.
 */
public final class Leases<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final ExpiryRules rules;
  private final Lookups<K, V> lookups;
  private final Loads<K, V> loads;
  private final Prefetches<K, V> prefetches;
  private final LeaseWatcher<K> watcher;

  public Leases(
      Locking locking,
      Store<K, V> store,
      ExpiryRules rules,
      Lookups<K, V> lookups,
      Loads<K, V> loads,
      Prefetches<K, V> prefetches,
      LeaseWatcher<K> watcher) {
    this.locking = locking;
    this.store = store;
    this.rules = rules;
    this.lookups = lookups;
    this.loads = loads;
    this.prefetches = prefetches;
    this.watcher = watcher;
  }

  /** Leases the key's value, or returns null on a miss. */
  public @Nullable Lease<V> lease(K key) {
    Handle handle = open(key, null, now -> null);
    watcher.deliver();
    return handle;
  }

  /** Leases the key's value, which on a miss is loaded on this thread unless a load is running. */
  public Lease<V> lease(K key, Loader<V> loader) {
    Load<K, V> own = loads.newLoad(key);
    Handle handle = requireNonNull(open(key, loader, now -> loads.joinOrBegin(own, now)));
    watcher.deliver();
    try {
      if (handle.load == own) {
        loads.run(own, loader);
        handle.get();
      } else if (handle.load != null) {
        prefetches.runHereIfQueued(handle.load);
      }
    } catch (RuntimeException | Error e) {
      // The caller gets a value or no lease.
      handle.close();
      throw e;
    }
    return handle;
  }

  /** Leases the key's value, which on a miss is loaded in the background. */
  public Lease<V> prefetch(K key, Loader<V> loader) {
    Load<K, V> own = loads.newLoad(key);
    Handle handle = requireNonNull(open(key, loader, now -> loads.joinOrQueue(own, loader, now)));
    watcher.deliver();
    try {
      prefetches.dispatch();
    } catch (RuntimeException | Error e) {
      handle.close();
      throw e;
    }
    return handle;
  }

  /** Returns a lease on the key's value, or else on the load that {@code onMiss} gives, if any. */
  private @Nullable Handle open(
      K key, @Nullable Loader<V> loader, LongFunction<@Nullable Load<K, V>> onMiss) {
    int hash = EntryTable.hash(key);
    long now = rules.now();
    return locking.call(
        () -> {
          // The handle is made first, since nothing may fail once a pin or a load depends on it.
          Handle handle = new Handle(watcher.watch(key, hash), loader);
          Entry<K, V> entry = lookups.readForLease(key, hash, now);
          if (entry != null) {
            handle.pin = store.pin(entry.key(), hash, requireNonNull(entry.value()), 0, 1);
          } else {
            handle.load = onMiss.apply(now);
            if (handle.load == null) {
              return null;
            }
            handle.load.addLease();
          }
          handle.watch.leased();
          return handle;
        });
  }

  /** One lease. It is made, shared and closed under the lock, and has a pin or a load. */
  private final class Handle implements Lease<V> {
    final LeaseWatcher.Watch watch;
    @Nullable Pin<K, V> pin;
    @Nullable Load<K, V> load;

    private final @Nullable Loader<V> loader;
    private volatile boolean closed;

    Handle(LeaseWatcher.Watch watch, @Nullable Loader<V> loader) {
      this.watch = watch;
      this.loader = loader;
    }

    @Override
    public V get() {
      checkOpen();
      if (pin != null) {
        return pin.value();
      }
      V value;
      try {
        value = loads.join(requireNonNull(load), requireNonNull(loader), false);
      } catch (Exception e) {
        throw Loaders.unchecked(e);
      }
      checkOpen();
      return requireNonNull(value, "The loader returned null, so there is no value to lease");
    }

    @Override
    public Lease<V> share() {
      return locking.call(
          () -> {
            checkOpen();
            Handle another = new Handle(watch, loader);
            another.pin = pin;
            another.load = load;
            if (pin != null) {
              pin.share();
            } else {
              requireNonNull(load).addLease();
            }
            watch.leased();
            return another;
          });
    }

    @Override
    public void close() {
      locking.lock();
      try {
        if (!closed) {
          release();
          closed = true;
          watch.released();
        }
      } finally {
        locking.unlock().run();
      }
      watcher.deliver();
    }

    private void release() {
      if (pin != null) {
        store.unpin(pin);
      } else if (requireNonNull(load).removeLease()) {
        prefetches.dropIfIdle(load);
      }
    }

    private void checkOpen() {
      if (closed) {
        throw new IllegalStateException("The lease is closed");
      }
    }
  }
}
