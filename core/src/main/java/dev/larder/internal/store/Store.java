package dev.larder.internal.store;

import static dev.larder.RemovalCause.EXPIRED;
import static dev.larder.RemovalCause.REFUSED;
import static java.util.Objects.requireNonNull;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Journal;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.read.Sampler;
import org.jspecify.annotations.Nullable;

/**
 * Decides which values enter a cache, and sees that each write or removal of a key voids its claim.
 * {@link Entries} does the adding and removing. Every method needs the lock, and runs no user code
 * but a key's own methods and the time source.
 */
public final class Store<K, V> {
  private final Entries<K, V> entries;
  private final ExpiryRules rules;
  private final Claims<K, ?> claims;
  private final Disposals<K, V> disposals;
  private final Counters counters;
  private final Sampler sampler;
  private final Allowance allowance;
  private boolean closed;

  /** Makes an empty store with this bound, or -1 for none. */
  public Store(
      Entries<K, V> entries,
      ExpiryRules rules,
      Claims<K, ?> claims,
      Disposals<K, V> disposals,
      Counters counters,
      Sampler sampler,
      Allowance allowance,
      long bound) {
    this.entries = entries;
    this.rules = rules;
    this.claims = claims;
    this.disposals = disposals;
    this.counters = counters;
    this.sampler = sampler;
    this.allowance = allowance;
    setBound(bound);
  }

  /** Returns the key's entry, unless its last stale window is over, in which case it is removed. */
  public @Nullable Entry<K, V> find(K key, int hash, long now) {
    Entry<K, V> entry = entries.get(key, hash);
    if (entry != null && now >= rules.goneAt(entry)) {
      entries.remove(entry, EXPIRED, now);
      return null;
    }
    return entry;
  }

  /**
   * Stores a fetched value, or refuses it if its claim is void or null. Returns whether it stored.
   *
   * @param handedOut whether the value also goes to a caller, who must not find it closed
   * @param keepClaim whether a newer value is on its way under the same claim
   */
  public boolean fill(
      @Nullable Claim<K, ?> claim, Offer<K, V> offer, boolean handedOut, boolean keepClaim) {
    if (claim == null || !claim.isValidFor(offer.entry().key(), offer.entry().hash())) {
      refuse(offer, handedOut);
      return false;
    }
    if (!keepClaim) {
      claims.voidOn(offer.entry().key(), offer.entry().hash());
    }
    sampler.written(offer, false);
    return put(offer, handedOut);
  }

  /**
   * Hears that the source has nothing to store. That is an answer like a value: it ends an entry
   * from before the claim, and shuts out every fetch that began no later than this one.
   */
  public void fillWithNothing(@Nullable Claim<K, ?> claim, K key, int hash, long fetchBegan) {
    if (claim == null || !claim.isValidFor(key, hash)) {
      return;
    }
    Entry<K, V> entry = entries.get(key, hash);
    if (entry != null) {
      entries.remove(entry, RemovalCause.EXPLICIT, rules.now());
    }
    if (claim.began() > fetchBegan) {
      claim.answered(fetchBegan);
    } else {
      claims.voidOn(key, hash);
    }
  }

  /** Removes the key and voids its claim. Returns whether it had an unexpired entry. */
  public boolean remove(K key, int hash, RemovalCause cause) {
    Entry<K, V> entry = entries.get(key, hash);
    claims.voidOn(key, hash);
    sampler.removed(hash);
    if (entry == null) {
      return false;
    }
    long now = rules.now();
    entries.remove(entry, cause, now);
    compactIfShared();
    return !rules.isExpired(entry, now);
  }

  /** Removes an expired entry without closing its value, which serve-stale-once gives a reader. */
  public void handOver(Entry<K, V> entry, long now) {
    entries.remove(entry, EXPIRED, true, now);
  }

  /** Removes every entry for this cause, and refuses all values from now on. */
  public void close(RemovalCause cause) {
    closed = true;
    clear(cause);
    allowance.closed();
  }

  /** Sets the bound, or -1 for none. */
  public void resize(long bound) {
    allowance.resizing(bound);
    sampler.progress(size());
    setBound(bound);
    sampler.resized(bound);
  }

  /** Lowers the bound for the sake of another cache. */
  public void shrinkTo(long bound) {
    setBound(bound);
    entries.compactIfSparse();
  }

  /**
   * Adds leases to a value. Leases that were taken on a running load are added just before its
   * value is stored, and only then is the weight used.
   */
  public Pin<K, V> pin(K key, int hash, V value, long weight, int leases) {
    return entries.pin(key, hash, value, weight, leases);
  }

  /** Takes a lease off a value. */
  public void unpin(Pin<K, V> pin) {
    if (pin.leases == 1 && pin.entry != null) {
      askForRoom(pin.weight, 0);
    }
    entries.unpin(pin);
  }

  public long size() {
    return entries.order().size();
  }

  /** Returns the weight of the entries that are not leased. */
  public long weight() {
    return entries.order().weight();
  }

  /** Returns the bound, or -1 for none. */
  public long bound() {
    return entries.maxWeight() == Long.MAX_VALUE ? -1 : entries.maxWeight();
  }

  /** Returns a number that grows whenever an entry comes or goes. */
  public long modifications() {
    return entries.modifications();
  }

  /** Returns the journal. This alone needs no lock. */
  public Journal journal() {
    return entries.journal();
  }

  /** Returns the claims, to be looked at and not changed. */
  public Claims<K, ?> claims() {
    return claims;
  }

  TagEvictions tagEvictions() {
    return claims.tagEvictions();
  }

  /** As {@link #write}, but refuses the value if one of its tags was evicted after the mark. */
  boolean write(Offer<K, V> offer, long tagMark, boolean handedOut) {
    if (tagMark == Writes.NO_MARK || !tagEvictions().hit(offer.tags(), tagMark)) {
      return write(offer, handedOut);
    }
    refuse(offer, handedOut);
    remove(offer.entry().key(), offer.entry().hash(), RemovalCause.EXPLICIT);
    return false;
  }

  /** Stores a caller's value, or refuses it. Either way the key's old value is over. */
  private boolean write(Offer<K, V> offer, boolean handedOut) {
    claims.voidOn(offer.entry().key(), offer.entry().hash());
    sampler.written(offer, true);
    return put(offer, handedOut);
  }

  /** Adds the offer at the cold end if that displaces nothing. Returns false once it is full. */
  boolean restore(Offer<K, V> offer, int frequency) {
    Entry<K, V> entry = offer.entry();
    if (entries.get(entry.key(), entry.hash()) != null || admit(offer, null, false) != null) {
      refuse(offer, false);
    } else if (entries.hasRoomFor(offer.weight())) {
      entries.addColdest(offer, frequency);
      sampler.written(offer, false);
    } else {
      refuse(offer, false);
      return false;
    }
    return entries.hasRoomFor(1) || allowance.canGrow();
  }

  /** Turns a value away and leaves the key as it is. */
  void refuse(Offer<K, V> offer, boolean handedOut) {
    Entry<K, V> present = entries.get(offer.entry().key(), offer.entry().hash());
    if (present == null || present.value() != offer.entry().value()) {
      entries.reject(offer, REFUSED, null, handedOut);
    }
  }

  /** Turns a value away in favour of this entry, which counts as a use of it. */
  void refuseFor(Entry<K, V> present, Offer<K, V> offer, boolean handedOut) {
    refuse(offer, handedOut);
    entries.promote(present);
  }

  /** Removes every entry and voids every claim. Returns whether there were entries. */
  boolean clear(RemovalCause cause) {
    boolean hadEntries = size() > 0;
    claims.voidAll();
    sampler.cleared();
    entries.clear(cause, rules.now());
    return hadEntries;
  }

  void voidTagged(Tags tags) {
    claims.voidTagged(tags);
  }

  /** Removes the entries that have one of the tags, and returns their number. */
  int removeTagged(Tags tags) {
    claims.voidTagged(tags);
    int[] slots = entries.tags().slotsWith(tags);
    for (int slot : slots) {
      Entry<K, V> entry = requireNonNull(entries.order().get(slot));
      claims.voidOn(entry.key(), entry.hash());
      sampler.removed(entry.hash());
    }
    entries.removeAll(slots, RemovalCause.EXPLICIT, rules.now());
    compactIfShared();
    return slots.length;
  }

  /** Drops all entries if an error has left them damaged, and returns whether it had. */
  boolean repair() {
    boolean damaged = entries.isDamaged();
    if (damaged) {
      clear(RemovalCause.SIZE);
    }
    return damaged;
  }

  /** Tells the order of the logged reads, and returns their number. */
  int replay(ReadLog reads) {
    int count = entries.replay(reads, sampler);
    sampler.replayed(count, size());
    return count;
  }

  /** Lets the allowance have its say at the end of a hold, and returns the debt to settle. */
  long endHold() {
    if (allowance == Allowance.FIXED) {
      return 0;
    }
    entries.setBound(allowance.boundToKeep(entries.maxWeight(), weight()));
    if (size() == 0) {
      entries.compactIfSparse();
    }
    return allowance.takeDebt();
  }

  /** Has other caches give up what a hold took beyond the free room. The lock must not be held. */
  void settle(long debt) {
    allowance.settle(debt);
  }

  private boolean put(Offer<K, V> offer, boolean handedOut) {
    Entry<K, V> entry = offer.entry();
    Entry<K, V> old = entries.get(entry.key(), entry.hash());
    boolean leased = entries.isLeased(entry);
    if (leased) {
      rules.stopIdling(entry);
    }
    RemovalCause objection = admit(offer, old, leased);
    if (objection != null) {
      entries.reject(offer, objection, old, handedOut);
      return false;
    }
    disposals.chargeFor(entry.key(), entry.hash(), offer.weight());
    if (old == null) {
      entries.add(offer);
    } else {
      entries.replace(old, offer);
    }
    counters.countPut();
    return true;
  }

  private void setBound(long bound) {
    long maxWeight = bound < 0 ? Long.MAX_VALUE : bound;
    entries.resize(maxWeight, rules.now());
    disposals.setBound(maxWeight);
  }

  /** Returns why the offer cannot enter in place of the old entry, or null if it can. */
  private @Nullable RemovalCause admit(
      Offer<K, V> offer, @Nullable Entry<K, V> old, boolean leased) {
    if (closed || offer.failure() != null) {
      return REFUSED;
    }
    boolean gone = offer.now() >= rules.goneAt(offer.entry());
    if (allowance != Allowance.FIXED && !leased) {
      if (gone) {
        return EXPIRED;
      }
      entries.compactIfSparse();
      askForRoom(offer.weight(), old == null ? 0 : entries.weighedIn(old));
    }
    if (offer.weight() > entries.maxWeight() && !leased) {
      return REFUSED;
    }
    return gone ? EXPIRED : null;
  }

  /** The room that a removal frees goes to other caches, so the arrays must not keep their part. */
  private void compactIfShared() {
    if (allowance != Allowance.FIXED) {
      entries.compactIfSparse();
    }
  }

  private void askForRoom(long added, long replaced) {
    long bound = allowance.boundToAdd(entries.maxWeight(), weight() - replaced, added);
    if (bound > entries.maxWeight()) {
      entries.setBound(bound);
      disposals.setBound(bound);
    }
  }
}
