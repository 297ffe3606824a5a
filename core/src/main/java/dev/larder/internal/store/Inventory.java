package dev.larder.internal.store;

import static dev.larder.internal.order.SlotList.END;
import static dev.larder.internal.support.Clock.NEVER;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.order.WeightedOrder.View;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists a cache's entries without changing anything, and takes listed entries back in. */
public final class Inventory<K, V> {

  private static final int MAX_EXPECTED = 1 << 28;
  private static final int VIEWS_PER_HOLD = 256;

  private record Leased(int slot, int leases) {}

  private final Locking locking;
  private final Store<K, V> store;
  private final Entries<K, V> entries;
  private final EntryTable<K, V> table;
  private final Pins<K, V> pins;
  private final ExpiryRules rules;
  private final Intake<K, V> intake;

  public Inventory(
      Locking locking,
      Store<K, V> store,
      Entries<K, V> entries,
      EntryTable<K, V> table,
      Pins<K, V> pins,
      ExpiryRules rules,
      Intake<K, V> intake) {
    this.locking = locking;
    this.store = store;
    this.entries = entries;
    this.table = table;
    this.pins = pins;
    this.rules = rules;
    this.intake = intake;
  }

  public List<EntryView<K, V>> page(boolean hottestFirst, long offset, int limit) {
    return locking.call(
        () -> {
          Listing listing =
              new Listing(entries.order().view(), entries.tags().view(), leased(), hottestFirst);
          for (long skipped = 0; skipped < offset && listing.hasNext(); skipped++) {
            listing.advance();
          }
          List<EntryView<K, V>> page = new ArrayList<>();
          while (page.size() < limit && listing.hasNext()) {
            page.add(listing.next());
          }
          return page;
        });
  }

  /**
   * Returns the first entries of the order. One hold of the lock notes which they are, and short
   * ones describe them as iteration goes on. An entry that has left by then is passed over.
   */
  public Iterator<EntryView<K, V>> walk(boolean hottestFirst, int limit) {
    List<Entry<K, V>> first = locking.look(() -> firstEntries(hottestFirst, limit));
    return IntStream.iterate(0, from -> from < first.size(), from -> from + VIEWS_PER_HOLD)
        .mapToObj(from -> first.subList(from, Math.min(from + VIEWS_PER_HOLD, first.size())))
        .flatMap(some -> locking.look(() -> viewsOf(some)).stream())
        .iterator();
  }

  /** Describes an entry that is in the cache. Needs the lock. */
  public EntryView<K, V> viewOf(Entry<K, V> entry) {
    Pin<K, V> pin = pins.on(entry);
    Tags tags = entries.tags().view().apply(entry.slot());
    return view(entries.order().view(), entry.slot(), pin == null ? 0 : pin.leases, tags);
  }

  public Tags tagsOf(Entry<K, V> entry) {
    return locking.call(
        () ->
            table.get(entry.key(), entry.hash()) == entry
                ? entries.tags().view().apply(entry.slot())
                : Tags.UNKNOWN);
  }

  /** Takes the lock as housekeeping, since a save must not make readers skip their promotions. */
  public Iterable<EntryView<K, V>> export() {
    locking.lockForHousekeeping();
    try {
      View<Entry<K, V>> order = entries.order().copy();
      List<Leased> leased = leased();
      IntFunction<Tags> tags = entries.tags().copy();
      return () -> new Listing(order, tags, leased, true);
    } finally {
      locking.unlock().run();
    }
  }

  /** Passes each entry that a read would find to the action, hottest first, under no lock. */
  public void forEachFresh(BiConsumer<K, @Nullable V> action) {
    Listing listing =
        locking.call(() -> new Listing(entries.order().copy(), slot -> Tags.NONE, leased(), true));
    while (listing.hasNext()) {
      Entry<K, V> entry = listing.order.get(listing.advance());
      if (rules.isServable(entry)) {
        action.accept(entry.key(), entry.value());
      }
    }
  }

  /** Grows the table for this many entries, or for as many like the present ones as would fit. */
  public void expect(long count) {
    locking.run(
        () -> {
          double fitting = (double) entries.maxWeight() / entries.order().weight() * table.size();
          table.reserve((int) Math.min(Math.min(count, MAX_EXPECTED), (long) fitting));
        });
  }

  /** Adds a saved entry at the cold end, and returns false once the cache is full. */
  public boolean restore(
      K key,
      @Nullable V value,
      @Nullable Duration ttlLeft,
      @Nullable Duration idleLeft,
      int frequency,
      Tags tags) {
    // What is sure to be turned away does not reach the hooks.
    if (rules.isGone(Clock.nanos(ttlLeft), Clock.nanos(idleLeft))
        || table.get(key, EntryTable.hash(key)) != null) {
      return true;
    }
    Offer<K, V> offer = intake.prepareCopy(key, value, ttlLeft, null, tags);
    rules.startIdling(offer.entry(), offer.now(), Clock.nanos(idleLeft));
    locking.lock();
    try {
      return store.restore(offer, frequency);
    } finally {
      locking.unlock().run();
    }
  }

  private List<Entry<K, V>> firstEntries(boolean hottestFirst, int limit) {
    Listing listing =
        new Listing(entries.order().view(), slot -> Tags.NONE, leased(), hottestFirst);
    List<Entry<K, V>> first = new ArrayList<>(Math.min(limit, entries.order().size()));
    while (first.size() < limit && listing.hasNext()) {
      first.add(listing.order.get(listing.advance()));
    }
    return first;
  }

  /** Returns what the keys of these entries have now, which may be a newer entry or none. */
  private List<EntryView<K, V>> viewsOf(List<Entry<K, V>> earlier) {
    List<EntryView<K, V>> views = new ArrayList<>();
    for (Entry<K, V> old : earlier) {
      Entry<K, V> entry = table.get(old.key(), old.hash());
      if (entry != null) {
        views.add(viewOf(entry));
      }
    }
    return views;
  }

  private EntryView<K, V> view(View<Entry<K, V>> order, int slot, int leases, Tags tags) {
    Entry<K, V> entry = order.get(slot);
    long idleDeadline = entry.idleDeadline();
    long now = entry.deadline() == NEVER && idleDeadline == NEVER ? 0 : rules.now();
    return new EntryView<>(
        entry.key(),
        entry.value(),
        order.weightOf(slot),
        Clock.until(entry.deadline(), now),
        Clock.until(idleDeadline, now),
        leases,
        order.frequencyOf(slot),
        entry.hash(),
        tags);
  }

  /** Returns the leased entries, which count as hotter than all others, the latest first. */
  private List<Leased> leased() {
    List<Leased> leased = new ArrayList<>();
    for (Pin<K, V> pin = pins.oldest(); pin != null; pin = pin.newer()) {
      Entry<K, V> entry = pin.entry;
      if (entry != null) {
        leased.add(new Leased(entry.slot(), pin.leases));
      }
    }
    Collections.reverse(leased);
    return leased;
  }

  /** Goes through the leased entries and then the order, or the other way round. */
  private final class Listing implements Iterator<EntryView<K, V>> {
    final View<Entry<K, V>> order;
    private final IntFunction<Tags> tags;
    private final List<Leased> leased;
    private final boolean hottestFirst;
    private int nextSlot;
    private int leasedPassed;
    private int leasesOfLast;

    Listing(
        View<Entry<K, V>> order,
        IntFunction<Tags> tags,
        List<Leased> leased,
        boolean hottestFirst) {
      this.order = order;
      this.tags = tags;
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
      return view(order, slot, leasesOfLast, tags.apply(slot));
    }
  }
}
