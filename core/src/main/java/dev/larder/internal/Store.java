package dev.larder.internal;

import static dev.larder.RemovalCause.EXPIRED;
import static dev.larder.RemovalCause.REFUSED;
import static dev.larder.RemovalCause.REPLACED;
import static dev.larder.RemovalCause.SIZE;

import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.Stats;
import dev.larder.internal.Pins.Pin;
import dev.larder.internal.order.WeightedOrder;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache's entries, and the only code that adds or removes one. It keeps the table, the order, the
 * deadlines and the pins in step, and the weight within the bound.
 *
 * <p>{@link #find}, {@link #log} and the {@code record} methods are the read path, and need no
 * lock. The rest does, and runs no user code but a key's {@code equals} and {@code hashCode}.
 */
final class Store<K, V> {
  final Counters counters = new Counters();
  final Pins<K, V> pins = new Pins<>();
  final PendingLoads<K, V> pending = new PendingLoads<>();
  final Lifetimes lifetimes;
  final Failures failures;
  final Disposals<K, V> disposals;
  final Deadlines deadlines;
  final Sampler sampler;
  final Policy policy;

  private final StoreLock lock = new StoreLock();
  private final EntryTable<K, V> table = new EntryTable<>(lock);
  private final ReadLog reads = new ReadLog();
  private WeightedOrder<Entry<K, V>> order;
  private long maxWeight;
  private long modifications;
  private boolean closed;

  Store(EngineBuilder<K, V> settings, Runnable startSweeping) {
    Clock clock = new Clock(settings.timeSource);
    lifetimes = new Lifetimes(clock, Clock.nanos(settings.timeToIdle), settings.staleWindows());
    failures = new Failures(settings.name, counters);
    disposals = new Disposals<>(settings, failures);
    deadlines = new Deadlines(startSweeping);
    sampler = new Sampler(settings.newObserver(), lifetimes);
    policy = settings.policy;
    order = new WeightedOrder<>(policy);
    maxWeight = settings.bound < 0 ? Long.MAX_VALUE : settings.bound;
  }

  /** Returns the key's entry, however old. */
  @Nullable Entry<K, V> find(K key, int hash) {
    return table.get(key, hash);
  }

  @Nullable Entry<K, V> find(K key) {
    return table.get(key, EntryTable.hash(key));
  }

  void recordHit(Entry<K, V> entry) {
    log(entry.hash, entry.slot);
    counters.readers.countHit();
  }

  void recordMiss(int hash) {
    if (sampler.observer() != null) {
      log(hash, ReadLog.MISS);
    }
    counters.misses.increment();
  }

  void log(int hash, int slot) {
    // A read that is going to be skipped must not pay for the check of the stack.
    if (!reads.offer(hash, slot) && !lock.isHeldByCaller()) {
      emptyLog(hash, slot);
    }
  }

  private void emptyLog(int hash, int slot) {
    StackReserve.check();
    if (lock.lockUnlessContended()) {
      replay();
      lock.unlock();
      reads.offer(hash, slot);
      counters.readers.lead();
    }
  }

  /** Takes the lock, and brings the order up to date. */
  void lock() {
    lock.lock();
    replay();
  }

  void lockInBackground() {
    lock.lockInBackground();
    replay();
  }

  private void replay() {
    try {
      reads.replay(order, sampler);
      if (sampler.wantsProgress()) {
        sampler.progress(counters, size());
      }
    } catch (RuntimeException | Error e) {
      lock.unlock();
      throw e;
    }
  }

  /** Releases the lock, and returns the disposals that the caller must now run. */
  List<Runnable> unlock() {
    List<Runnable> due = disposals.take();
    lock.unlock();
    return due;
  }

  /** Runs the action under the lock, and then the disposals that it caused. */
  <T extends @Nullable Object> T locked(Supplier<T> action) {
    lock();
    try {
      return action.get();
    } finally {
      unlock().forEach(Runnable::run);
    }
  }

  void runLocked(Runnable action) {
    lock();
    try {
      action.run();
    } finally {
      unlock().forEach(Runnable::run);
    }
  }

  /**
   * Stores the offer, or refuses it. Either way the key's old value and running loads are over.
   *
   * @param handedOut whether the value also goes to a caller, who must not find it closed
   * @return whether it was stored
   */
  boolean put(Offer<K, V> offer, boolean handedOut) {
    Entry<K, V> entry = offer.entry();
    Entry<K, V> old = table.get(entry.key, entry.hash);
    Pin<K, V> pin = pins.on(entry);
    if (pin != null) {
      lifetimes.stopIdling(entry);
    }
    pending.invalidate(entry.key);
    RemovalCause objection = objectionTo(offer, pin != null);
    if (objection != null) {
      if (old != null) {
        unlink(old);
        displace(old, offer);
      }
      discard(entry, objection, handedOut);
      return false;
    }
    if (old != null) {
      order.suspend(old.slot);
    }
    // Room is made first, so that a newcomer is never its own victim.
    makeRoom(pin == null ? offer.weight() : 0, offer.now());
    if (old == null) {
      entry.slot = order.add(entry, entry.hash, offer.weight());
      table.add(entry);
    } else {
      entry.slot = old.slot;
      order.replace(entry.slot, entry, offer.weight());
      order.resume(entry.slot);
      table.replace(old, entry);
      displace(old, offer);
    }
    if (pin != null) {
      pin.cause = null;
      order.suspend(entry.slot);
    }
    added(entry);
    counters.puts++;
    return true;
  }

  /** Adds the offer at the cold end if that displaces nothing. Returns false for lack of room. */
  boolean restore(Offer<K, V> offer, int frequency) {
    Entry<K, V> entry = offer.entry();
    boolean wanted = objectionTo(offer, false) == null && find(entry.key, entry.hash) == null;
    if (!wanted || !hasRoomFor(offer.weight())) {
      refuse(entry, false);
      return !wanted;
    }
    entry.slot = order.addColdest(entry, frequency, offer.weight());
    table.add(entry);
    added(entry);
    sampler.written(offer, false);
    return true;
  }

  /** Turns a value away and leaves the key as it is. */
  void refuse(Entry<K, V> entry, boolean handedOut) {
    Entry<K, V> present = table.get(entry.key, entry.hash);
    if (present == null || present.value != entry.value) {
      discard(entry, REFUSED, handedOut);
    }
  }

  /** Removes the key and voids its loads. Returns whether it had an unexpired entry. */
  boolean remove(K key, RemovalCause cause) {
    int hash = EntryTable.hash(key);
    Entry<K, V> entry = table.get(key, hash);
    pending.invalidate(key);
    sampler.removed(hash);
    if (entry == null) {
      return false;
    }
    long now = lifetimes.now();
    remove(entry, cause, now);
    return !lifetimes.isExpired(entry, now);
  }

  void remove(Entry<K, V> entry, RemovalCause cause, long now) {
    unlink(entry);
    retire(entry, cause, now);
  }

  /** Removes an expired entry whose value goes to one last reader. */
  void handOver(Entry<K, V> entry) {
    unlink(entry);
    discard(entry, EXPIRED, true);
  }

  /** Returns the key's entry, unless its last stale window is over, in which case it is removed. */
  @Nullable Entry<K, V> findUnlessGone(K key, long now) {
    Entry<K, V> entry = find(key);
    if (entry != null && now >= lifetimes.goneAt(entry)) {
      remove(entry, EXPIRED, now);
      return null;
    }
    return entry;
  }

  /** Removes every entry, gives the memory back, and returns whether there were any. */
  boolean clear(RemovalCause cause) {
    long now = lifetimes.now();
    WeightedOrder<Entry<K, V>> old = order;
    table.clear();
    order = new WeightedOrder<>(policy);
    deadlines.clear();
    pending.invalidateAll();
    sampler.cleared();
    modifications++;
    for (int slot = 0, left = old.size(); left > 0; slot++) {
      Entry<K, V> entry = old.get(slot);
      if (entry != null) {
        retire(entry, cause, now);
        left--;
      }
    }
    return old.size() > 0;
  }

  void close() {
    closed = true;
    clear(RemovalCause.SHUTDOWN);
  }

  void resize(long bound) {
    maxWeight = bound < 0 ? Long.MAX_VALUE : bound;
    sampler.progress(counters, size());
    sampler.resized(bound);
    makeRoom(0, lifetimes.now());
  }

  /** Adds leases to a value, which may or may not be in the cache. */
  Pin<K, V> pin(K key, V value, int leases) {
    Pin<K, V> pin = pins.add(key, value, leases);
    Entry<K, V> entry = entryOf(pin);
    if (entry != null) {
      order.suspend(entry.slot);
      lifetimes.stopIdling(entry);
    }
    return pin;
  }

  /** Takes a lease off a value. After the last, it rejoins the order or is disposed of. */
  void unpin(Pin<K, V> pin) {
    if (!pins.release(pin)) {
      return;
    }
    Entry<K, V> entry = entryOf(pin);
    if (entry == null) {
      if (pin.cause != null) {
        disposals.add(pin.key, pin.value, pin.cause, pin.handedOut);
      }
      return;
    }
    long now = lifetimes.now();
    long weight = order.weightOf(entry.slot);
    lifetimes.startIdling(entry, now, Clock.NEVER);
    if (weight > maxWeight || now >= lifetimes.goneAt(entry)) {
      remove(entry, SIZE, now);
    } else {
      makeRoom(weight, now);
      order.resume(entry.slot);
      deadlines.add(entry.slot, lifetimes.goneAt(entry));
    }
  }

  /** Returns the entry that holds the pinned value, if one still does. */
  @Nullable Entry<K, V> entryOf(Pin<K, V> pin) {
    Entry<K, V> entry = find(pin.key);
    return entry != null && entry.value == pin.value ? entry : null;
  }

  Stats stats() {
    long hits = counters.readers.hits();
    reads.replay(order, sampler);
    long leased = 0;
    long leasedWeight = 0;
    for (Pin<K, V> pin : pins.all()) {
      Entry<K, V> entry = entryOf(pin);
      if (entry != null) {
        leased++;
        leasedWeight += order.weightOf(entry.slot);
      }
    }
    return counters.snapshot(hits, reads.replayedHits(), leased, leasedWeight);
  }

  WeightedOrder<Entry<K, V>> order() {
    return order;
  }

  long size() {
    return table.size();
  }

  /** Returns the bound, or -1 for none. */
  long bound() {
    return maxWeight == Long.MAX_VALUE ? -1 : maxWeight;
  }

  long modifications() {
    return modifications;
  }

  boolean isClosed() {
    return closed;
  }

  boolean hasRoomFor(long weight) {
    return weight <= maxWeight - order.weight();
  }

  private @Nullable RemovalCause objectionTo(Offer<K, V> offer, boolean leased) {
    if (closed || offer.failure() != null || (offer.weight() > maxWeight && !leased)) {
      return REFUSED;
    }
    return offer.now() >= lifetimes.goneAt(offer.entry()) ? EXPIRED : null;
  }

  private void makeRoom(long weight, long now) {
    while (!hasRoomFor(weight)) {
      Entry<K, V> victim = order.victim(maxWeight);
      order.evicting(victim.slot, victim.hash);
      remove(victim, SIZE, now);
    }
  }

  private void added(Entry<K, V> entry) {
    deadlines.add(entry.slot, lifetimes.goneAt(entry));
    modifications++;
  }

  private void unlink(Entry<K, V> entry) {
    table.remove(entry);
    order.remove(entry.slot);
    pending.forgetStale(entry.key);
    modifications++;
  }

  private void displace(Entry<K, V> old, Offer<K, V> successor) {
    if (old.value != successor.entry().value) {
      retire(old, REPLACED, successor.now());
    }
  }

  /** As {@link #discard}. An entry that had expired leaves as such, whatever removed it. */
  private void retire(Entry<K, V> entry, RemovalCause cause, long now) {
    discard(entry, lifetimes.isExpired(entry, now) ? EXPIRED : cause, false);
  }

  /**
   * Counts a value's end, and has it disposed of now or after its last lease. Another thread may
   * run the hook at once, so the value must have left the table.
   */
  private void discard(Entry<K, V> entry, RemovalCause cause, boolean handedOut) {
    counters.removed(cause);
    Pin<K, V> pin = pins.on(entry);
    if (pin == null) {
      disposals.add(entry.key, entry.value, cause, handedOut);
    } else if (pin.cause == null) {
      pin.cause = cause;
      pin.handedOut = handedOut;
    }
  }
}
