package dev.larder.internal;

import static dev.larder.internal.order.SlotList.END;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.internal.order.WeightedOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Checks that a cache's table, order, pins and weight agree. It may run beside other threads. */
public final class Invariants {
  private Invariants() {}

  public static <K, V> void check(Larder<K, V> cache) {
    Store<K, V> store = ((Engine<K, V>) cache).store();
    store.runLocked(
        () -> {
          List<Integer> linked = linksAgreeBothWays(store.order());
          weightIsTheSumAndWithinTheBound(store, linked);
          everyEntryIsEitherLinkedOrLeased(store, linked);
          assertThat((long) store.order().size())
              .as("entries in the order")
              .isEqualTo(store.size());
        });
  }

  private static List<Integer> linksAgreeBothWays(WeightedOrder<?> order) {
    List<Integer> forward = walk(order, true);
    List<Integer> backward = walk(order, false);
    Collections.reverse(backward);
    assertThat(backward).as("the order walked backward").isEqualTo(forward);
    return forward;
  }

  private static void weightIsTheSumAndWithinTheBound(Store<?, ?> store, List<Integer> linked) {
    long sum = linked.stream().mapToLong(store.order()::weightOf).sum();
    assertThat(store.order().weight()).as("the weight").isEqualTo(sum);
    if (store.bound() >= 0) {
      assertThat(sum).as("the weight against the bound").isLessThanOrEqualTo(store.bound());
    }
  }

  private static <K, V> void everyEntryIsEitherLinkedOrLeased(
      Store<K, V> store, List<Integer> linked) {
    for (int slot : linked) {
      Entry<K, V> entry = store.order().get(slot);
      if (entry.slot != slot || store.find(entry.key) != entry || store.pins.on(entry) != null) {
        throw new AssertionError("The linked entry " + entry.key + " is misplaced or leased");
      }
    }
    int leased = 0;
    for (Pins.Pin<K, V> pin : store.pins.all()) {
      assertThat(pin.leases).as("leases on %s", pin.key).isPositive();
      Entry<K, V> entry = store.entryOf(pin);
      if (entry != null) {
        assertThat(store.order().get(entry.slot)).isSameAs(entry);
        assertThat(pin.cause).as("the removal cause of a present value").isNull();
        leased++;
      }
    }
    assertThat(store.size()).as("the size").isEqualTo(linked.size() + leased);
  }

  private static List<Integer> walk(WeightedOrder<?> order, boolean hottestFirst) {
    WeightedOrder.View<?> view = order.view();
    List<Integer> slots = new ArrayList<>();
    for (int slot = view.first(hottestFirst); slot != END; slot = view.next(slot, hottestFirst)) {
      slots.add(slot);
      if (slots.size() > order.size()) {
        throw new AssertionError("The order runs in a circle");
      }
    }
    return slots;
  }
}
