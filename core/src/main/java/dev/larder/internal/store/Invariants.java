package dev.larder.internal.store;

import static dev.larder.internal.order.SlotList.END;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.order.WeightedOrder;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.Schedule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What must hold of a store whenever its lock is free. Tests check it after everything they do. */
public final class Invariants<K, V> {
  private final Entries<K, V> entries;
  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Deadlines deadlines;
  private final Schedule schedule;
  private final Pins<K, V> pins;
  private final Disposals<K, V> disposals;

  public Invariants(
      Entries<K, V> entries,
      EntryTable<K, V> table,
      ExpiryRules rules,
      Deadlines deadlines,
      Schedule schedule,
      Pins<K, V> pins,
      Disposals<K, V> disposals) {
    this.entries = entries;
    this.table = table;
    this.rules = rules;
    this.deadlines = deadlines;
    this.schedule = schedule;
    this.pins = pins;
    this.disposals = disposals;
  }

  /** Throws an {@link IllegalStateException} that tells of the fault, unless the rule holds. */
  public static void check(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalStateException("The cache is inconsistent: " + fault);
    }
  }

  /** Checks everything. Needs the lock. */
  public void verify() {
    WeightedOrder<Entry<K, V>> order = entries.order();
    List<Integer> linked = linksAgreeBothWays(order);
    weightIsTheSumAndWithinTheBound(order, linked);
    for (int slot : linked) {
      check(pins.on(requireNonNull(order.get(slot))) == null, "a leased entry is in the order");
    }
    check(linked.size() + leasedEntries(order) == order.size(), "an entry is out of the order");
    check(table.size() == order.size(), "the table and the order differ in size");
    for (int slot = 0; slot < order.slotLimit(); slot++) {
      Entry<K, V> entry = order.get(slot);
      if (entry != null) {
        isFoundAndWillBeSwept(entry, slot);
      }
    }
    entries.tags().verify(slot -> slot < order.slotLimit() && order.get(slot) != null);
    disposals.verify();
  }

  private static List<Integer> linksAgreeBothWays(WeightedOrder<?> order) {
    List<Integer> forward = walk(order, true);
    List<Integer> backward = walk(order, false);
    Collections.reverse(backward);
    check(backward.equals(forward), "the order differs when walked backward");
    return forward;
  }

  private void weightIsTheSumAndWithinTheBound(WeightedOrder<?> order, List<Integer> linked) {
    long sum = linked.stream().mapToLong(order::weightOf).sum();
    check(order.weight() == sum, "the weight is not the sum of the entries'");
    check(sum <= entries.maxWeight(), "the weight is over the bound");
  }

  private int leasedEntries(WeightedOrder<Entry<K, V>> order) {
    int leased = 0;
    long weight = 0;
    for (Pin<K, V> pin = pins.oldest(); pin != null; pin = pin.newer()) {
      check(pin.leases > 0, "a pin has no lease");
      weight += pin.weight;
      Entry<K, V> entry = pin.entry;
      if (entry != null) {
        check(order.get(entry.slot()) == entry, "a pin holds an entry that has left");
        check(pin.cause == null, "a value that is present has a removal cause");
        leased++;
      }
    }
    check(weight == pins.weight(), "the leased weight is not the sum of the pins'");
    return leased;
  }

  private void isFoundAndWillBeSwept(Entry<K, V> entry, int slot) {
    check(entry.slot() == slot, "an entry is in another slot than its own");
    boolean keyModified = EntryTable.hash(entry.key()) != entry.hash();
    check(keyModified || table.get(entry.key(), entry.hash()) == entry, "an entry cannot be found");
    long goneAt = rules.goneAt(entry);
    check(deadlines.earliestIn(slot / Deadlines.BLOCK) <= goneAt, "a sweep would miss an entry");
    check(goneAt == Clock.NEVER || schedule.isStarted(), "an entry expires and nothing sweeps");
  }

  private static List<Integer> walk(WeightedOrder<?> order, boolean hottestFirst) {
    WeightedOrder.View<?> view = order.view();
    List<Integer> slots = new ArrayList<>();
    for (int slot = view.first(hottestFirst); slot != END; slot = view.next(slot, hottestFirst)) {
      slots.add(slot);
      check(slots.size() <= order.size(), "the order runs in a circle");
    }
    return slots;
  }
}
