package dev.larder.spring.internal.cache;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.Loader;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A cache that learns nothing of a transaction before its commit.
 *
 * <p>Puts, evictions and fills wait in {@link PendingWrites}. Until then the transaction bypasses
 * the cache for the keys that it has changed, since the cache still holds what came before.
 */
final class TransactionAwareAdapter extends CacheAdapter {

  TransactionAwareAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    super(name, engine, cacheNullValues);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    if (!defer(key, () -> super.put(key, value))) {
      super.put(key, value);
    }
  }

  @Override
  public void evict(Object key) {
    if (!defer(key, () -> super.evict(key))) {
      super.evict(key);
    }
  }

  /** Evicts now, and again at the commit: until then other readers can bring the old row back. */
  @Override
  public boolean evictIfPresent(Object key) {
    defer(key, () -> super.evict(key));
    return super.evictIfPresent(key);
  }

  @Override
  public void clear() {
    if (!deferClear()) {
      super.clear();
    }
  }

  /** Clears now, and again at the commit, as {@link #evictIfPresent} does. */
  @Override
  public boolean invalidate() {
    deferClear();
    return super.invalidate();
  }

  /** Joins the caller's transaction now, so as to notice if the method suspends it. */
  @Override
  void expectChange() {
    PendingWrites.join();
  }

  @Override
  @Nullable ValueWrapper getLocal(Object key) {
    return isOutdated(key) ? null : super.getLocal(key);
  }

  @Override
  @Nullable Entry<Object, Object> getFresh(Object key) {
    return isOutdated(key) ? null : super.getFresh(key);
  }

  @Override
  @Nullable Miss beginMiss(Object key) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      return beginMiss(key, TransactionAwareAdapter::fillWithCurrentTransaction);
    }
    return writes.outdates(this, key) ? null : beginMiss(key, writes::fill);
  }

  @Override
  @Nullable Object load(Object key, Callable<?> source) throws Exception {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      return super.load(key, source);
    }
    if (writes.outdates(this, key)) {
      return source.call();
    }
    Loader<Object> loader =
        fill -> fetch(miss(key, fill, writes::fill), () -> ReadThrough.counted(fill, source));
    // A writer may read what it has not committed, and may hold a lock that another's load needs.
    return writes.isReadOnly()
        ? engine.access().load(key, loader)
        : engine.access().loadAlone(key, loader);
  }

  @Override
  CompletableFuture<?> loadAsync(Object key, Supplier<CompletableFuture<?>> source) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      return super.loadAsync(key, source);
    }
    if (writes.outdates(this, key)) {
      return source.get();
    }
    Loader.Async<Object> loader =
        fill ->
            fetchAsync(miss(key, fill, writes::fill), () -> ReadThrough.countedAsync(fill, source));
    return writes.isReadOnly()
        ? engine.access().loadAsync(key, loader)
        : engine.access().loadAloneAsync(key, loader);
  }

  /** Loads for the engine, but leaves the storing to the miss. */
  private static @Nullable Object fetch(Miss miss, Callable<?> source) throws Exception {
    ValueWrapper found = miss.lookFurther();
    return found != null ? found.get() : fill(miss, source.call());
  }

  private static CompletableFuture<@Nullable Object> fetchAsync(
      Miss miss, Supplier<CompletableFuture<?>> source) {
    CompletableFuture<@Nullable ValueWrapper> late = miss.lookFurtherAsync();
    if (late == null) {
      late = CompletableFuture.completedFuture(null);
    }
    return late.thenCompose(
        found ->
            found != null
                ? CompletableFuture.completedFuture(found.get())
                : source.get().thenApply(value -> fill(miss, value)));
  }

  private static @Nullable Object fill(Miss miss, @Nullable Object value) {
    miss.fill(value);
    return value;
  }

  /** A {@code Mono} that missed outside a transaction can still be subscribed to inside one. */
  private static void fillWithCurrentTransaction(Runnable store) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      store.run();
    } else {
      writes.fill(store);
    }
  }

  private boolean isOutdated(Object key) {
    PendingWrites writes = PendingWrites.current();
    return writes != null && writes.outdates(this, Objects.requireNonNull(key, "key"));
  }

  private boolean defer(Object key, Runnable change) {
    Objects.requireNonNull(key, "key");
    PendingWrites writes = PendingWrites.join();
    if (writes != null) {
      writes.change(this, key, change, () -> super.evict(key));
    }
    return writes != null;
  }

  private boolean deferClear() {
    PendingWrites writes = PendingWrites.join();
    if (writes != null) {
      writes.clear(this, super::clear);
    }
    return writes != null;
  }
}
