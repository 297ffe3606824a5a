package dev.larder.internal.order;

import java.util.Arrays;

/** The weight of each slot. It takes no room for as long as every weight is 1. */
final class Weights {
  private long[] weights = {};

  long get(int slot) {
    return slot < weights.length ? weights[slot] : 1;
  }

  void set(int slot, long weight) {
    if (slot >= weights.length) {
      if (weight == 1) {
        return;
      }
      int known = weights.length;
      weights = Arrays.copyOf(weights, 2 * Integer.highestOneBit(slot));
      Arrays.fill(weights, known, weights.length, 1);
    }
    weights[slot] = weight;
  }

  Weights copy() {
    Weights copy = new Weights();
    copy.weights = weights.clone();
    return copy;
  }
}
