package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * S3-FIFO (Yang and others, SOSP 2023). A newcomer waits in a small queue, a tenth of the bound,
 * and leaves from there unless it is used meanwhile. So a scan passes through without touching the
 * main queue, where each use, up to three, buys another round. A key that comes back soon after
 * leaving the small queue goes straight to the main one, but only once for each time it left: so a
 * loop longer than the cache cannot keep flushing the main queue.
 *
 * <pre>END, main queue from new to old, divider, small queue from new to old, END</pre>
 */
final class S3Fifo extends CountingPolicy {
  private static final int SMALL_SHARE = 10;
  private static final int GHOSTS_PER_ELEMENT = 2;

  private static final int IN_MAIN = 0b100;

  private final Weights weights;
  private final Ghosts ghosts = new Ghosts();
  private final int divider;
  private boolean[] inMain;
  private long smallWeight;

  S3Fifo(SlotList<?> list, Weights weights) {
    super(list);
    this.weights = weights;
    divider = list.allocate(null);
    list.linkAfter(END, divider);
    inMain = new boolean[list.capacity()];
  }

  @Override
  void reserve() {
    if (inMain.length < list.capacity()) {
      inMain = Arrays.copyOf(inMain, list.capacity());
    }
  }

  @Override
  void add(int slot, int hash) {
    inMain[slot] = ghosts.take(hash);
    enqueue(slot);
  }

  @Override
  void addColdest(int slot, int frequency) {
    inMain[slot] = (frequency & IN_MAIN) != 0;
    at(slot).setUses(frequency & Occupant.MAX_USES);
    list.linkBefore(inMain[slot] ? divider : END, slot);
    smallWeight += weightInSmall(slot);
  }

  @Override
  void suspend(int slot) {
    list.unlink(slot);
    smallWeight -= weightInSmall(slot);
  }

  @Override
  void resume(int slot) {
    read(slot);
    enqueue(slot);
  }

  @Override
  int victim(long maxWeight) {
    for (int passed = 0; ; passed++) {
      int oldestSmall = list.previous(END);
      int oldestMain = list.previous(divider);
      boolean fromSmall =
          oldestMain == END || (oldestSmall != divider && smallWeight >= maxWeight / SMALL_SHARE);
      int slot = fromSmall ? oldestSmall : oldestMain;
      Occupant occupant = at(slot);
      int uses = occupant.uses();
      if (uses == 0 || passed == LONGEST_SEARCH) {
        return slot;
      }
      suspend(slot);
      inMain[slot] = true;
      occupant.setUses(fromSmall ? 0 : uses - 1);
      enqueue(slot);
    }
  }

  @Override
  void evicting(int slot, int hash, int size) {
    if (!inMain[slot]) {
      ghosts.add(hash, GHOSTS_PER_ELEMENT * size);
    }
  }

  @Override
  IntUnaryOperator states() {
    boolean[] copy = inMain.clone();
    return slot -> copy[slot] ? IN_MAIN : 0;
  }

  private void enqueue(int slot) {
    list.linkAfter(inMain[slot] ? END : divider, slot);
    smallWeight += weightInSmall(slot);
  }

  private long weightInSmall(int slot) {
    return inMain[slot] ? 0 : weights.get(slot);
  }
}
