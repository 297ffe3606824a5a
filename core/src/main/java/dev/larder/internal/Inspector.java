package dev.larder.internal;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.journal.Arrival;
import dev.larder.internal.journal.Departure;
import dev.larder.internal.journal.Journal;
import dev.larder.internal.journal.Narrator;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.EntryView;
import dev.larder.internal.store.Inventory;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Answers an operator's questions about single keys. Asking changes nothing. */
public final class Inspector<K, V> {

  /** Where in its life an entry is. */
  public enum State {
    FRESH,
    /** Fresh, but the cache serves nothing for now. */
    WITHHELD,
    /** Expired, and kept for a stale window. */
    STALE,
    /** Past its last stale window, and about to be removed. */
    EXPIRED
  }

  /**
   * A key's entry.
   *
   * @param arrival null unless a journal is kept
   */
  public record Held<K, V>(EntryView<K, V> view, State state, @Nullable Arrival arrival) {}

  /**
   * The load of a key whose value would be stored. One that a change has overtaken does not count.
   *
   * @param runningFor null while it waits in the queue of prefetches
   */
  public record Pending(@Nullable Duration runningFor) {}

  /** All that is known of a key at one moment. */
  public record Report<K, V>(
      @Nullable Held<K, V> held, @Nullable Pending load, @Nullable Departure left) {

    public boolean isEmpty() {
      return held == null && load == null && left == null;
    }
  }

  private final Locking locking;
  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Claims<K, ?> claims;
  private final Inventory<K, V> inventory;
  private final Journal journal;

  Inspector(
      Locking locking,
      Store<K, V> store,
      EntryTable<K, V> table,
      ExpiryRules rules,
      Inventory<K, V> inventory) {
    this.locking = locking;
    this.table = table;
    this.rules = rules;
    this.inventory = inventory;
    claims = store.claims();
    journal = store.journal();
  }

  /**
   * Has the cache remember its entries' ages and origins, and the last keys that left. Do so before
   * it has entries.
   *
   * @param isSmall tells which keys may be kept after they have left. It runs under the lock, and
   *     must not fail
   */
  public void keepJournal(Predicate<Object> isSmall) {
    locking.run(() -> journal.keep(isSmall));
  }

  public void setNarrator(Narrator narrator) {
    journal.setNarrator(narrator);
  }

  /** Says that the entries which are restored from now on were saved this long ago. */
  public void restoring(Duration age) {
    locking.run(() -> journal.restoring(rules.now() - Clock.nanos(age)));
  }

  public Report<K, V> report(K key) {
    int hash = EntryTable.hash(key);
    return locking.look(
        () -> {
          long now = rules.now();
          return new Report<>(
              held(table.get(key, hash), now),
              pending(claims.find(key, hash), now),
              journal.departureOf(key, hash, now));
        });
  }

  /** Returns the last departure of a key with this hash code that was too large to keep. */
  public @Nullable Departure departureByHashCode(int hashCode) {
    return locking.look(() -> journal.departureOf(null, EntryTable.spread(hashCode), rules.now()));
  }

  /** Returns the time since the last clear, or null if the journal knows of none. */
  public @Nullable Duration sinceClear() {
    return locking.look(() -> journal.sinceClear(rules.now()));
  }

  /** Returns keys among which are all that have this hash code and a {@link #report}. */
  public List<K> keysNear(int hashCode) {
    List<K> keys = new ArrayList<>();
    for (int hash : EntryTable.hashesOf(hashCode)) {
      keys.addAll(table.keysWithHash(hash));
      keys.addAll(locking.look(() -> claims.keysWithHash(hash)));
    }
    keys.addAll(departedKeys());
    return keys;
  }

  /** Returns the keys that are being loaded or have left lately, which may have no entry. */
  public List<K> keysInPassing() {
    List<K> keys = new ArrayList<>(departedKeys());
    keys.addAll(locking.look(claims::keys));
    return keys;
  }

  /**
   * Returns the first entries of the order, stale ones included, and holds the lock but briefly.
   */
  public Iterator<EntryView<K, V>> walk(boolean hottestFirst, int limit) {
    return inventory.walk(hottestFirst, limit);
  }

  @SuppressWarnings("unchecked") // They were this cache's keys.
  private List<K> departedKeys() {
    return (List<K>) locking.look(journal::departedKeys);
  }

  private @Nullable Held<K, V> held(@Nullable Entry<K, V> entry, long now) {
    return entry == null
        ? null
        : new Held<>(inventory.viewOf(entry), stateOf(entry, now), journal.arrivalOf(entry, now));
  }

  private State stateOf(Entry<K, V> entry, long now) {
    if (rules.isExpired(entry, now)) {
      return now < rules.goneAt(entry) ? State.STALE : State.EXPIRED;
    }
    return rules.isServable(entry, now) ? State.FRESH : State.WITHHELD;
  }

  private static @Nullable Pending pending(@Nullable Claim<?, ?> claim, long now) {
    if (claim == null || !claim.isPursued()) {
      return null;
    }
    return new Pending(claim.hasBegun() ? Duration.ofNanos(now - claim.began()) : null);
  }
}
