package dev.larder.internal.store;

import static dev.larder.RemovalCause.EXPIRED;
import static dev.larder.RemovalCause.REPLACED;
import static dev.larder.RemovalCause.SIZE;
import static java.util.Objects.requireNonNull;

import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Arrivals;
import dev.larder.internal.journal.Departure.Cause;
import dev.larder.internal.journal.Journal;
import dev.larder.internal.order.WeightedOrder;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.read.Sampler;
import dev.larder.internal.support.Clock;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A cache's entries, and the only code that adds or removes one. It keeps the table, the order, the
 * deadlines, the tags, the pins and the journal in step, and the weight within the bound. Every
 * method needs the lock.
 *
 * <p>A change happens whole or not at all. It first allocates all that it needs, and only then
 * touches the structures, between {@code unfinished++} and {@code unfinished--}. Each eviction on
 * the way is a change of its own. A stack can overflow anywhere, though, so if that count is ever
 * left above zero, the next holder of the lock drops all entries.
 */
public final class Entries<K, V> {
  private final CacheLock lock;
  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Deadlines deadlines;
  private final Retries retries;
  private final Pins<K, V> pins;
  private final Departures<K, V> departures;
  private final Policy policy;
  private final Journal journal = new Journal();

  private TagIndex tags = new TagIndex();
  private WeightedOrder<Entry<K, V>> order;
  private long maxWeight = Long.MAX_VALUE;
  private long modifications;
  private int unfinished;

  public Entries(
      CacheLock lock,
      EntryTable<K, V> table,
      ExpiryRules rules,
      Deadlines deadlines,
      Retries retries,
      Pins<K, V> pins,
      Departures<K, V> departures,
      Policy policy) {
    this.lock = lock;
    this.table = table;
    this.rules = rules;
    this.deadlines = deadlines;
    this.retries = retries;
    this.pins = pins;
    this.departures = departures;
    this.policy = policy;
    order = new WeightedOrder<>(policy);
  }

  /** Returns the key's entry, however old. */
  @Nullable Entry<K, V> get(K key, int hash) {
    lock.assertHeld();
    return table.get(key, hash);
  }

  /** Returns the order, to be looked at and not changed. */
  WeightedOrder<Entry<K, V>> order() {
    lock.assertHeld();
    return order;
  }

  /** Returns the tags, to be looked at and not changed. */
  TagIndex tags() {
    lock.assertHeld();
    return tags;
  }

  Journal journal() {
    return journal;
  }

  long maxWeight() {
    return maxWeight;
  }

  long modifications() {
    return modifications;
  }

  boolean hasRoomFor(long weight) {
    return weight <= maxWeight - order.weight();
  }

  /** Returns what the entry adds to the weight, which is nothing while it is leased. */
  long weighedIn(Entry<K, V> entry) {
    return order.isSuspended(entry.slot()) ? 0 : order.weightOf(entry.slot());
  }

  boolean isLeased(Entry<K, V> entry) {
    return pins.on(entry) != null;
  }

  /** Tells whether an error struck in the middle of a change. Only {@link #clear} mends that. */
  boolean isDamaged() {
    return unfinished != 0;
  }

  /** Adds the entry of an absent key, evicting others to make room. */
  void add(Offer<K, V> offer) {
    Entry<K, V> entry = offer.entry();
    Pin<K, V> pin = pins.on(entry);
    // Room is made first, so that a newcomer is never its own victim.
    makeRoom(pin == null ? offer.weight() : 0, offer.now());
    TagIndex.Link links = addToTable(offer);
    unfinished++;
    order.add(entry, entry.hash(), offer.weight());
    added(offer, pin, links);
    unfinished--;
  }

  /** Adds a saved entry of an absent key at the cold end. There must be room. */
  void addColdest(Offer<K, V> offer, int frequency) {
    Entry<K, V> entry = offer.entry();
    Pin<K, V> pin = pins.on(entry);
    TagIndex.Link links = addToTable(offer);
    unfinished++;
    order.addColdest(entry, frequency, offer.weight());
    added(offer, pin, links);
    journal.restored(offer);
    unfinished--;
  }

  /** Puts an entry in the place of its key's old one, evicting others to make room. */
  void replace(Entry<K, V> old, Offer<K, V> offer) {
    Entry<K, V> entry = offer.entry();
    Pin<K, V> pin = pins.on(entry);
    int slot = old.slot();
    boolean leased = order.isSuspended(slot);
    RemovalCause cause = displacement(old, offer);
    TagIndex.Link links;
    unfinished++;
    // Out of the order, the old entry is neither weighed in nor picked as a victim.
    order.suspend(slot);
    try {
      makeRoom(pin == null ? offer.weight() : 0, offer.now());
      order.reserve(slot, offer.weight());
      if (rules.canExpire(entry)) {
        deadlines.reserve(slot);
      }
      links = tags.prepare(slot, offer.tags());
      if (cause != null) {
        departures.prepare(old, order.weightOf(slot), cause, false);
      }
      entry.placeAt(slot);
      entry.inheritUses(old);
      table.replace(old, entry);
    } catch (RuntimeException | Error e) {
      if (!leased) {
        order.resume(slot);
      }
      unfinished--;
      throw e;
    }
    order.replace(slot, entry, offer.weight());
    order.resume(slot);
    retries.forget(old);
    if (cause != null) {
      departures.record(old, cause, false);
    }
    added(offer, pin, links);
    unfinished--;
  }

  /** Turns the offer away for this cause. The old entry, if one is given, leaves with it. */
  void reject(Offer<K, V> offer, RemovalCause cause, @Nullable Entry<K, V> old, boolean handedOut) {
    RemovalCause oldCause = old == null ? null : displacement(old, offer);
    if (old != null && oldCause != null) {
      departures.prepare(old, order.weightOf(old.slot()), oldCause, false);
    }
    departures.prepare(offer.entry(), offer.weight(), cause, handedOut);
    boolean keyStays = old == null && table.get(offer.entry().key(), offer.entry().hash()) != null;
    unfinished++;
    if (old != null) {
      unlink(old);
      if (oldCause != null) {
        departures.record(old, oldCause, false);
      }
    }
    departures.record(offer.entry(), cause, handedOut);
    if (!keyStays) {
      journal.left(offer.entry(), cause, Cause.REFUSED, offer.now(), order.slotLimit());
    }
    unfinished--;
  }

  /** Removes the entry. One that had expired leaves as such, whatever removed it. */
  void remove(Entry<K, V> entry, RemovalCause cause, long now) {
    remove(entry, causeFor(entry, cause, now), false, now);
  }

  void remove(Entry<K, V> entry, RemovalCause cause, boolean handedOut, long now) {
    departures.prepare(entry, order.weightOf(entry.slot()), cause, handedOut);
    unfinished++;
    unlink(entry);
    departures.record(entry, cause, handedOut);
    journal.left(entry, cause, Cause.EVICTED, now, order.slotLimit());
    unfinished--;
  }

  /** Removes the entries in these slots, which have an evicted tag, as one change. */
  void removeAll(int[] slots, RemovalCause cause, long now) {
    for (int slot : slots) {
      Entry<K, V> entry = requireNonNull(order.get(slot));
      departures.prepare(entry, order.weightOf(slot), causeFor(entry, cause, now), false);
    }
    unfinished++;
    for (int slot : slots) {
      Entry<K, V> entry = requireNonNull(order.get(slot));
      unlink(entry);
      departures.record(entry, causeFor(entry, cause, now), false);
      journal.left(entry, causeFor(entry, cause, now), Cause.TAG, now, order.slotLimit());
    }
    unfinished--;
  }

  /** Removes every entry, and gives the memory back. */
  void clear(RemovalCause cause, long now) {
    WeightedOrder<Entry<K, V>> old = order;
    WeightedOrder<Entry<K, V>> empty = new WeightedOrder<>(policy);
    for (int slot = 0; slot < old.slotLimit(); slot++) {
      Entry<K, V> entry = old.get(slot);
      if (entry != null) {
        departures.prepare(entry, old.weightOf(slot), causeFor(entry, cause, now), false);
      }
    }
    table.clear();
    unfinished++;
    order = empty;
    deadlines.clear();
    retries.clear();
    tags.clear();
    modifications++;
    journal.cleared(old.size(), cause, now);
    int toNote = journal.roomForClear();
    for (int slot = 0; slot < old.slotLimit(); slot++) {
      Entry<K, V> entry = old.get(slot);
      if (entry != null) {
        departures.record(entry, causeFor(entry, cause, now), false);
        if (toNote-- > 0) {
          journal.left(entry, causeFor(entry, cause, now), Cause.CLEARED, now, old.slotLimit());
        }
      }
    }
    unfinished = 0;
  }

  /** Evicts before it sets the bound, so that a failure leaves the cache within the old one. */
  void resize(long maxWeight, long now) {
    while (order.weight() > maxWeight) {
      evictOne(maxWeight, now);
    }
    this.maxWeight = maxWeight;
  }

  /** Sets a bound that the weight is within. */
  void setBound(long maxWeight) {
    this.maxWeight = maxWeight;
  }

  /**
   * Gives back the arrays of a cache that has shrunk, if there is memory and stack for it. Entries
   * change their slots, so a read that overlaps this may promote the wrong one.
   */
  void compactIfSparse() {
    if (!order.isSparse() || isDamaged()) {
      return;
    }
    WeightedOrder<Entry<K, V>> dense;
    TagIndex denseTags;
    Arrivals denseArrivals;
    try {
      denseTags = new TagIndex();
      table.shrink();
      dense = order.compacted(policy);
      IntFunction<Tags> oldTags = tags.view();
      for (int slot = 0; slot < dense.slotLimit(); slot++) {
        Entry<K, V> entry = dense.get(slot);
        if (entry != null) {
          denseTags.set(slot, denseTags.prepare(slot, oldTags.apply(entry.slot())));
        }
      }
      denseArrivals = journal.renumbered(dense.slotLimit(), dense::get);
      deadlines.restart(dense.slotLimit());
    } catch (OutOfMemoryError | StackOverflowError e) {
      return;
    }
    unfinished++;
    order = dense;
    tags = denseTags;
    journal.adopt(denseArrivals);
    for (int slot = 0; slot < dense.slotLimit(); slot++) {
      Entry<K, V> entry = dense.get(slot);
      if (entry != null) {
        entry.placeAt(slot);
      }
    }
    unfinished--;
  }

  /** Counts a use of the entry in the order. */
  void promote(Entry<K, V> entry) {
    unfinished++;
    order.read(entry.slot());
    unfinished--;
  }

  /** Tells the order of the logged reads, and returns their number. */
  int replay(ReadLog reads, Sampler sampler) {
    lock.assertHeld();
    unfinished++;
    int count = reads.replay(order, sampler);
    unfinished--;
    return count;
  }

  /** Adds leases to a value, which may be on its way in. */
  Pin<K, V> pin(K key, int hash, V value, long weight, int leases) {
    Entry<K, V> entry = table.get(key, hash);
    Pin<K, V> pin = pins.add(key, hash, value, weight, leases);
    if (entry != null && entry.value() == value) {
      unfinished++;
      exempt(pin, entry);
      unfinished--;
    }
    return pin;
  }

  /** Takes a lease off a value. After the last, it rejoins the order or is disposed of. */
  void unpin(Pin<K, V> pin) {
    lock.assertHeld();
    if (pin.leases > 1) {
      pin.leases--;
      return;
    }
    Entry<K, V> entry = pin.entry;
    if (entry != null) {
      long now = rules.now();
      if (pin.weight <= maxWeight && now < rules.goneAt(entry)) {
        rejoin(pin, entry, now);
        return;
      }
      remove(entry, SIZE, now);
    }
    departures.afterLastLease(pin);
  }

  /** A leased entry is out of the order, and does not idle. */
  private void exempt(Pin<K, V> pin, Entry<K, V> entry) {
    pins.entered(pin, entry, order.weightOf(entry.slot()));
    order.suspend(entry.slot());
    rules.stopIdling(entry);
  }

  private void rejoin(Pin<K, V> pin, Entry<K, V> entry, long now) {
    makeRoom(pin.weight, now);
    unfinished++;
    pins.remove(pin);
    rules.startIdling(entry, now, Clock.NEVER);
    order.resume(entry.slot());
    deadlines.add(entry.slot(), rules.goneAt(entry));
    unfinished--;
  }

  private void makeRoom(long weight, long now) {
    while (!hasRoomFor(weight)) {
      evictOne(maxWeight, now);
    }
  }

  private void evictOne(long bound, long now) {
    unfinished++;
    Entry<K, V> victim = order.victim(bound);
    order.evicting(victim.slot(), victim.hash());
    unfinished--;
    remove(victim, SIZE, now);
  }

  /**
   * Does all of an addition that can fail. The entry gets the slot that the order will use next.
   */
  private TagIndex.@Nullable Link addToTable(Offer<K, V> offer) {
    table.reserve();
    int slot = order.reserve(offer.weight());
    if (rules.canExpire(offer.entry())) {
      deadlines.reserve(slot);
    }
    journal.reserve(slot);
    TagIndex.Link links = tags.prepare(slot, offer.tags());
    offer.entry().placeAt(slot);
    table.add(offer.entry());
    return links;
  }

  private void added(Offer<K, V> offer, @Nullable Pin<K, V> pin, TagIndex.@Nullable Link links) {
    Entry<K, V> entry = offer.entry();
    tags.set(entry.slot(), links);
    journal.added(offer);
    if (pin != null) {
      exempt(pin, entry);
    }
    deadlines.add(entry.slot(), rules.goneAt(entry));
    modifications++;
  }

  private void unlink(Entry<K, V> entry) {
    table.remove(entry);
    order.remove(entry.slot());
    tags.set(entry.slot(), null);
    retries.forget(entry);
    modifications++;
  }

  /** Returns why the old value leaves, or null if the offer brings the same instance again. */
  private @Nullable RemovalCause displacement(Entry<K, V> old, Offer<K, V> offer) {
    return old.value() == offer.entry().value() ? null : causeFor(old, REPLACED, offer.now());
  }

  private RemovalCause causeFor(Entry<K, V> entry, RemovalCause cause, long now) {
    return rules.isExpired(entry, now) ? EXPIRED : cause;
  }
}
