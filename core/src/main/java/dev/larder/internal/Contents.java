package dev.larder.internal;

import dev.larder.Policy;
import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.entry.WeightUnit;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.store.EntryView;
import dev.larder.internal.store.Inventory;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a cache holds, as Actuator shows it and snapshots save it. Looking changes nothing. */
public final class Contents<K, V> {
  private final Locking locking;
  private final Store<K, V> store;
  private final Inventory<K, V> inventory;
  private final Policy policy;
  private final WeightUnit unit;
  private final TrafficObserver observer;
  private final @Nullable BudgetMember member;

  Contents(Assembly<K, V> pieces) {
    locking = pieces.locking;
    store = pieces.store;
    inventory = pieces.inventory;
    policy = pieces.settings.policy();
    unit = pieces.settings.unit();
    observer = pieces.observer;
    member = pieces.settings.member();
  }

  public Policy policy() {
    return policy;
  }

  /** Returns the bound, or -1 if there is none. */
  public long maxWeight() {
    return locking.call(store::bound);
  }

  /** Returns the cache's place in a memory budget, or null if its bound is its own. */
  public @Nullable BudgetMember member() {
    return member;
  }

  /** Returns what weights and the bound count. */
  public WeightUnit weightUnit() {
    return unit;
  }

  /** Returns what watches this cache's traffic, which may be {@link TrafficObserver#NONE}. */
  public TrafficObserver observer() {
    return observer;
  }

  /** Returns part of the order, stale entries included, at a cost of offset plus limit. */
  public List<EntryView<K, V>> page(boolean hottestFirst, long offset, int limit) {
    return inventory.page(hottestFirst, offset, limit);
  }

  /**
   * Returns all entries as they are now, hottest first, stale ones included. The lock is held only
   * to copy a few arrays. Each view is made, and its times are measured, as iteration reaches it.
   */
  public Iterable<EntryView<K, V>> export() {
    return inventory.export();
  }

  /**
   * Adds a saved entry at the cold end, weighed afresh, unless its key is present or its time has
   * passed. Listeners are not told. Offer entries hottest first.
   *
   * @param ttlLeft negative inside a stale window; null leaves it to the cache's settings
   * @param idleLeft null for a full time to idle
   * @param frequency the {@link EntryView#frequency} saved under this policy, else 0
   * @return false once the cache is full
   */
  public boolean restore(
      K key,
      @Nullable V value,
      @Nullable Duration ttlLeft,
      @Nullable Duration idleLeft,
      int frequency,
      Tags tags) {
    return inventory.restore(key, value, ttlLeft, idleLeft, frequency, tags);
  }

  /**
   * Says that a restore which has begun will bring the cache to about this many entries. Growing
   * the table while it is nearly empty spares moving each entry again and again.
   */
  public void expect(long entries) {
    inventory.expect(entries);
  }

  /** Returns a number that grows whenever an entry comes or goes. */
  public long modifications() {
    return locking.call(store::modifications);
  }
}
