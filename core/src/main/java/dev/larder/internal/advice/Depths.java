package dev.larder.internal.advice;

import java.util.Arrays;

/**
 * A pile of weights that tells how much lies on top of each. A weight is put on top and may be
 * taken out anywhere, which leaves a hole. Sums by block keep a look down the pile short, and the
 * usual look is short anyway, since most reads are of keys that were used lately.
 */
final class Depths {
  private static final int BLOCK = 32;

  private final long[] weights;
  private final long[] blocks;
  private int top;

  Depths(int places) {
    weights = new long[places];
    blocks = new long[places / BLOCK + 1];
  }

  boolean isFull() {
    return top == weights.length;
  }

  /** Puts a weight on top, and returns its place. There must be room. */
  int push(long weight) {
    weights[top] = weight;
    blocks[top / BLOCK] += weight;
    return top++;
  }

  void remove(int place) {
    blocks[place / BLOCK] -= weights[place];
    weights[place] = 0;
  }

  /** Returns the sum of the weights above this place. */
  long above(int place) {
    long sum = 0;
    int block = place / BLOCK + 1;
    for (int i = place + 1, end = Math.min(top, block * BLOCK); i < end; i++) {
      sum += weights[i];
    }
    for (; block * BLOCK < top; block++) {
      sum += blocks[block];
    }
    return sum;
  }

  void clear() {
    Arrays.fill(blocks, 0);
    top = 0;
  }
}
