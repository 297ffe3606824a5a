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
 *
 * <p>Uses are settled only when a slot reaches the end of its queue, so the ring approximates the
 * order of eviction.
 */
final class S3Fifo extends EvictionPolicy {
  private static final int SMALL_SHARE = 10;
  private static final int GHOSTS_PER_ELEMENT = 2;

  private static final int USES = 0b011;
  private static final int IN_MAIN = 0b100;

  private final Weights weights;
  private final Ghosts ghosts = new Ghosts();
  private final int divider;
  private byte[] states;
  private long smallWeight;

  S3Fifo(SlotList<?> list, Weights weights) {
    super(list);
    this.weights = weights;
    divider = list.allocate(null);
    list.linkAfter(END, divider);
    states = new byte[list.capacity()];
  }

  @Override
  void read(int slot) {
    if ((states[slot] & USES) != USES) {
      states[slot]++;
    }
  }

  @Override
  void reserve() {
    if (states.length < list.capacity()) {
      states = Arrays.copyOf(states, list.capacity());
    }
  }

  @Override
  void add(int slot, int hash) {
    setState(slot, ghosts.take(hash) ? IN_MAIN : 0);
    enqueue(slot);
  }

  @Override
  void addColdest(int slot, int frequency) {
    setState(slot, frequency & (IN_MAIN | USES));
    list.linkBefore(inMain(slot) ? divider : END, slot);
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
    while (true) {
      int oldestSmall = list.previous(END);
      int oldestMain = list.previous(divider);
      boolean fromSmall =
          oldestMain == END || (oldestSmall != divider && smallWeight >= maxWeight / SMALL_SHARE);
      int slot = fromSmall ? oldestSmall : oldestMain;
      if ((states[slot] & USES) == 0) {
        return slot;
      }
      suspend(slot);
      setState(slot, fromSmall ? IN_MAIN : states[slot] - 1);
      enqueue(slot);
    }
  }

  @Override
  void evicting(int slot, int hash, int size) {
    if (!inMain(slot)) {
      ghosts.add(hash, GHOSTS_PER_ELEMENT * size);
    }
  }

  @Override
  IntUnaryOperator frequencies() {
    byte[] copy = states.clone();
    return slot -> copy[slot];
  }

  private void enqueue(int slot) {
    list.linkAfter(inMain(slot) ? END : divider, slot);
    smallWeight += weightInSmall(slot);
  }

  private boolean inMain(int slot) {
    return (states[slot] & IN_MAIN) != 0;
  }

  private long weightInSmall(int slot) {
    return inMain(slot) ? 0 : weights.get(slot);
  }

  private void setState(int slot, int state) {
    states[slot] = (byte) state;
  }
}
