package dev.larder.internal.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Policy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WeightedOrderTest {

  @ParameterizedTest
  @EnumSource
  void slotsAndMarkersAreReusedHoweverLongItRuns(Policy policy) {
    WeightedOrder<String> order = new WeightedOrder<>(policy);
    int steady = order.add("steady", 0, 1);

    for (int i = 1; i <= 1000; i++) {
      int passing = order.add("passing", i, 1);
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
