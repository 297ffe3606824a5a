package dev.larder.spring.internal.cache;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.TagRemoval;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A cache that learns nothing of a transaction before its commit.
 *
 * <p>Puts, evictions and fills wait in {@link PendingWrites}. Until then the transaction bypasses
 * the cache for the keys that it has changed, since the cache still holds what came before. Once it
 * has evicted a tag, it does so for entries with that tag and for every miss, whose tags nobody
 * knows.
 */
final class TransactionAwareAdapter extends CacheAdapter {
  private static final Isolation NO_TRANSACTION_YET =
      new Isolation(TransactionAwareAdapter::fillWithCurrentTransaction, false);

  TransactionAwareAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    super(name, engine, cacheNullValues);
  }

  @Override
  void change(Object key, @Nullable Object value, EntryOptions options, @Nullable TaggedPut put) {
    LongSupplier mark = put == null ? () -> 0 : markAtCommit(put, options.tags());
    if (!defer(key, () -> write(key, value, options, mark.getAsLong()))) {
      super.change(key, value, options, put);
    }
  }

  @Override
  int pendingTagEvictions() {
    PendingWrites writes = PendingWrites.current();
    return writes == null ? 0 : writes.tags().count();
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
    PendingWrites writes = PendingWrites.current();
    return writes == null
        ? super.getLocal(key, reportsFailure)
        : readWithin(writes, key, () -> super.getLocal(key, reportsFailure));
  }

  @Override
  public @Nullable ValueWrapper getFresh(Object key) {
    PendingWrites writes = PendingWrites.current();
    return writes == null
        ? super.getFresh(key)
        : readWithin(writes, key, () -> super.getFresh(key));
  }

  @Override
  @Nullable Isolation isolation(Object key) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      return NO_TRANSACTION_YET;
    }
    if (writes.outdates(this, key) || evictsTags(writes)) {
      return null;
    }
    // A writer may read what it has not committed, and may hold a lock that another's load needs.
    return new Isolation(writes::fill, !writes.isReadOnly());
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

  /** Reads the key unless the transaction has changed it, or has evicted a tag of its entry. */
  private @Nullable ValueWrapper readWithin(
      PendingWrites writes, Object key, Supplier<@Nullable ValueWrapper> read) {
    if (writes.outdates(this, Objects.requireNonNull(key, "key"))) {
      return null;
    } else if (!evictsTags(writes)) {
      return read.get();
    }
    Entry<Object, Object> entry = access.peekEntry(key);
    if (entry == null || writes.tags().overlap(getName(), access.tagsOf(entry))) {
      return null;
    }
    ValueWrapper hit = read.get();
    return hit == entry ? hit : null;
  }

  private boolean evictsTags(PendingWrites writes) {
    return writes.tags().concern(getName()) && !tagScheme().isEmpty();
  }

  /**
   * A transaction's own evictions do not outdate a put that begins after them. So the put's mark
   * moves past them at the commit, provided that nobody else's came before or among them.
   */
  private LongSupplier markAtCommit(TaggedPut put, Tags tags) {
    long mark = put.mark();
    PendingWrites writes = PendingWrites.current();
    if (writes == null
        || writes.tags().count() != put.pending()
        || !writes.tags().overlap(getName(), tags)) {
      return () -> mark;
    }
    AtomicReference<@Nullable Long> clearUntil = new AtomicReference<>();
    writes.prepare(
        () -> {
          long now = access.tagMark();
          clearUntil.set(access.isEvictedSince(mark, tags) ? null : now);
        });
    return () -> {
      Long before = clearUntil.get();
      long now = access.tagMark();
      long own = TagRemoval.MARKS * writes.tags().appliedTo(getName());
      return before != null && now - before == own ? now : mark;
    };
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
