package dev.larder.internal.order;

import java.util.Arrays;

/** The weight of each slot. It takes no room for as long as every weight is 1. */
final class Weights {
  private long[] weights = {};

  long get(int slot) {
    return slot < weights.length ? weights[slot] : 1;
  }

  /** Allocates whatever it takes to set this weight. */
  void reserve(int slot, long weight) {
    if (slot >= weights.length && weight != 1) {
      long[] grown = Arrays.copyOf(weights, 2 * Integer.highestOneBit(slot));
      Arrays.fill(grown, weights.length, grown.length, 1);
      weights = grown;
    }
  }

  void set(int slot, long weight) {
    reserve(slot, weight);
    if (slot < weights.length) {
      weights[slot] = weight;
    }
  }

  Weights copy() {
    Weights copy = new Weights();
    copy.weights = weights.clone();
    return copy;
  }
}
