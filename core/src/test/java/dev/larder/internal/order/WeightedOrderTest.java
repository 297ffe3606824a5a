package dev.larder.internal.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WeightedOrderTest {
  private static final class Item extends Occupant {
    Item() {
      super(0);
    }
  }

  @ParameterizedTest
  @EnumSource
  void compactingKeepsTheOrderAndWhatThePolicyKnows(Policy policy) {
    WeightedOrder<Item> order = new WeightedOrder<>(policy);
    for (int i = 0; i < 1000; i++) {
      int slot = order.add(new Item(), i, 1 + i % 3);
      IntStream.range(0, i % 5).forEach(read -> order.read(slot));
    }
    while (order.size() > 100) {
      Item victim = order.victim(200);
      order.remove(IntStream.range(0, 2000).filter(i -> order.get(i) == victim).sum());
    }
    List<Object> before = describe(order);

    WeightedOrder<Item> dense = order.compacted(policy);

    assertThat(describe(dense)).isEqualTo(before);
    assertThat(dense.slotLimit()).isLessThanOrEqualTo(256);
  }

  private static List<Object> describe(WeightedOrder<Item> order) {
    WeightedOrder.View<Item> view = order.copy();
    List<Object> all = new ArrayList<>();
    for (int slot = view.first(true); slot != SlotList.END; slot = view.next(slot, true)) {
      all.addAll(List.of(view.get(slot), view.weightOf(slot), view.frequencyOf(slot)));
    }
    return all;
  }

  @ParameterizedTest
  @EnumSource
  void slotsAndMarkersAreReusedHoweverLongItRuns(Policy policy) {
    WeightedOrder<Item> order = new WeightedOrder<>(policy);
    int steady = order.add(new Item(), 0, 1);

    for (int i = 1; i <= 1000; i++) {
      int passing = order.add(new Item(), i, 1);
      order.read(steady);
      order.suspend(steady);
      order.resume(steady);
      for (int reads = 0; reads < i % 50; reads++) {
        order.read(passing);
      }
      order.remove(passing);

      assertThat(passing).isLessThan(10);
    }
  }
}
