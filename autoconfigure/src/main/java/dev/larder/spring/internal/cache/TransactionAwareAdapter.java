package dev.larder.spring.internal.cache;

import dev.larder.internal.Engine;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A cache that learns nothing of a transaction before its commit.
 *
 * <p>Puts, evictions and fills wait in {@link PendingWrites}. Until then the transaction bypasses
 * the cache for the keys that it has changed, since the cache still holds what came before.
 */
final class TransactionAwareAdapter extends CacheAdapter {
  private static final Isolation NO_TRANSACTION_YET =
      new Isolation(TransactionAwareAdapter::fillWithCurrentTransaction, false);

  TransactionAwareAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    super(name, engine, cacheNullValues);
  }

  @Override
  void change(Object key, @Nullable Object value, EntryOptions options) {
    if (!defer(key, () -> super.change(key, value, options))) {
      super.change(key, value, options);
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
  @Nullable ValueWrapper getLocal(Object key, boolean reportsFailure) {
    return isOutdated(key) ? null : super.getLocal(key, reportsFailure);
  }

  @Override
  public @Nullable ValueWrapper getFresh(Object key) {
    return isOutdated(key) ? null : super.getFresh(key);
  }

  @Override
  @Nullable Isolation isolation(Object key) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      return NO_TRANSACTION_YET;
    }
    // A writer may read what it has not committed, and may hold a lock that another's load needs.
    return writes.outdates(this, key) ? null : new Isolation(writes::fill, !writes.isReadOnly());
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
