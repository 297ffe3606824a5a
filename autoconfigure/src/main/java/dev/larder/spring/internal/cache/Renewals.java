package dev.larder.spring.internal.cache;

import dev.larder.internal.Access;
import dev.larder.internal.entry.Entry;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Starts one cache's reloads, and knows which {@link Renewal} a thread is in. */
public final class Renewals {
  private final CacheAdapter adapter;
  private final Access<Object, Object> access;
  private volatile BiConsumer<CacheAdapter, ValueWrapper> dueHits = (cache, hit) -> {};

  Renewals(CacheAdapter adapter, Access<Object, Object> access) {
    this.adapter = adapter;
    this.access = access;
  }

  /** Has the listener told, on the reader's thread, of each hit through Spring that is due. */
  public void onDueHit(BiConsumer<CacheAdapter, ValueWrapper> listener) {
    dueHits = listener;
  }

  /** Runs a reload in the background, unless one is under way. It must end its renewal. */
  public void start(ValueWrapper hit, Consumer<Renewal> reload) {
    Entry<Object, Object> entry = WrapperEntries.entryOf(hit);
    Object key = entry.key();
    access.refresh(entry, fill -> reload.accept(new Renewal(adapter, key, fill)));
  }

  void noteDueHit(ValueWrapper hit) {
    dueHits.accept(adapter, hit);
  }

  /**
   * A reload's method may call another that is cached under the same key. That call must bypass the
   * cache, or the old value would be stored as a new one again and again.
   */
  boolean isRunning(Object key) {
    Renewal renewal = adapter.relay.renewing.get();
    Set<Object> batch = adapter.relay.renewingAll.get();
    return (renewal != null && renewal.isOf(key)) || (batch != null && batch.contains(key));
  }

  /** Returns the reload whose own loader the cache has just been given, or null for any other. */
  @Nullable Renewal takeExpected() {
    Renewal renewal = adapter.relay.renewing.get();
    return renewal != null && renewal.takeExpected() ? renewal : null;
  }
}
