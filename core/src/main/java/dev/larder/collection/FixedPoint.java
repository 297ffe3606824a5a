package dev.larder.collection;

import java.math.BigDecimal;

/**
 * Turns fractional weights into whole units, keeping 18 decimal digits of the capacity. Sums of
 * units are exact: ten weights of 0.1 fill a capacity of 1, and no error builds up over time.
 */
final class FixedPoint {
  private static final int DIGITS = 18;
  private static final double LIMIT = 1e18;

  private final double capacity;
  private final int decimals;
  private final long capacityUnits;
  private final long one;

  FixedPoint(double capacity) {
    this.capacity = Math.min(capacity, LIMIT);
    BigDecimal decimal = BigDecimal.valueOf(this.capacity);
    decimals = Math.max(0, DIGITS - (decimal.precision() - decimal.scale()));
    capacityUnits = decimal.movePointRight(decimals).longValue();
    one = convert(1);
  }

  long capacity() {
    return capacityUnits;
  }

  /** Rounds down. All weights above the capacity are alike: one unit too many. */
  long toUnits(double weight) {
    return weight == 1 ? one : convert(weight);
  }

  double toWeight(long units) {
    return BigDecimal.valueOf(units, decimals).doubleValue();
  }

  private long convert(double weight) {
    return weight > capacity
        ? capacityUnits + 1
        : BigDecimal.valueOf(weight).movePointRight(decimals).longValue();
  }
}
