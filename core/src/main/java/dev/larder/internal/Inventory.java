package dev.larder.internal;

import static dev.larder.internal.Clock.NEVER;
import static dev.larder.internal.order.SlotList.END;

import dev.larder.internal.Pins.Pin;
import dev.larder.internal.order.WeightedOrder.View;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Lists a cache's entries without changing anything, and takes listed entries back in. */
final class Inventory<K, V> {

  private record Leased(int slot, int leases) {}

  private final Store<K, V> store;
  private final Intake<K, V> intake;

  Inventory(Store<K, V> store, Intake<K, V> intake) {
    this.store = store;
    this.intake = intake;
  }

  List<EntryView<K, V>> page(boolean hottestFirst, long offset, int limit) {
    return store.locked(
        () -> {
          Walk walk = new Walk(store.order().view(), leased(), hottestFirst);
          for (long skipped = 0; skipped < offset && walk.hasNext(); skipped++) {
            walk.advance();
          }
          List<EntryView<K, V>> page = new ArrayList<>();
          while (page.size() < limit && walk.hasNext()) {
            page.add(walk.next());
          }
          return page;
        });
  }

  /** A save is no caller, so it must cost no read its promotion. */
  Iterable<EntryView<K, V>> export() {
    store.lockInBackground();
    try {
      View<Entry<K, V>> order = store.order().copy();
      List<Leased> leased = leased();
      return () -> new Walk(order, leased, true);
    } finally {
      store.unlock().forEach(Runnable::run);
    }
  }

  /** Passes each entry that a read would find to the action, hottest first, under no lock. */
  void forEachFresh(BiConsumer<K, @Nullable V> action) {
    Walk walk = store.locked(() -> new Walk(store.order().copy(), leased(), true));
    while (walk.hasNext()) {
      Entry<K, V> entry = walk.order.get(walk.advance());
      if (store.lifetimes.isServable(entry)) {
        action.accept(entry.key, entry.value);
      }
    }
  }

  /** See {@link InternalLarder#restore}. */
  boolean restore(
      K key,
      @Nullable V value,
      @Nullable Duration ttlLeft,
      @Nullable Duration idleLeft,
      int frequency) {
    // What is sure to be turned away does not reach the hooks.
    if (store.lifetimes.isGone(Clock.nanos(ttlLeft), Clock.nanos(idleLeft))
        || store.find(key) != null) {
      return true;
    }
    Offer<K, V> offer = intake.prepareOrLog(key, value, ttlLeft);
    store.lifetimes.startIdling(offer.entry(), offer.now(), Clock.nanos(idleLeft));
    return store.locked(() -> store.restore(offer, frequency) && store.hasRoomFor(1));
  }

  /** Returns the leased entries, which count as hotter than all others, the latest first. */
  private List<Leased> leased() {
    List<Leased> leased = new ArrayList<>();
    for (Pin<K, V> pin : store.pins.all()) {
      Entry<K, V> entry = store.entryOf(pin);
      if (entry != null) {
        leased.add(new Leased(entry.slot, pin.leases));
      }
    }
    Collections.reverse(leased);
    return leased;
  }

  /** Goes through the leased entries and then the order, or the other way round. */
  private final class Walk implements Iterator<EntryView<K, V>> {
    final View<Entry<K, V>> order;
    private final List<Leased> leased;
    private final boolean hottestFirst;
    private int nextSlot;
    private int leasedPassed;
    private int leasesOfLast;

    Walk(View<Entry<K, V>> order, List<Leased> leased, boolean hottestFirst) {
      this.order = order;
      this.leased = leased;
      this.hottestFirst = hottestFirst;
      nextSlot = order.first(hottestFirst);
    }

    @Override
    public boolean hasNext() {
      return nextSlot != END || leasedPassed < leased.size();
    }

    /** Steps over an entry, and returns its slot. */
    int advance() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      if (leasedPassed < leased.size() && (hottestFirst || nextSlot == END)) {
        Leased next = leased.get(hottestFirst ? leasedPassed : leased.size() - 1 - leasedPassed);
        leasedPassed++;
        leasesOfLast = next.leases;
        return next.slot;
      }
      int slot = nextSlot;
      nextSlot = order.next(slot, hottestFirst);
      leasesOfLast = 0;
      return slot;
    }

    @Override
    public EntryView<K, V> next() {
      int slot = advance();
      Entry<K, V> entry = order.get(slot);
      long idleDeadline = Lifetimes.idleDeadline(entry);
      long now = entry.deadline == NEVER && idleDeadline == NEVER ? 0 : store.lifetimes.now();
      return new EntryView<>(
          entry.key,
          entry.value,
          order.weightOf(slot),
          Clock.until(entry.deadline, now),
          Clock.until(idleDeadline, now),
          leasesOfLast,
          order.frequencyOf(slot),
          entry.hash);
    }
  }
}
