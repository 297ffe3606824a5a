package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;

import java.util.function.IntUnaryOperator;

/**
 * Arranges the slots of one list from hottest to coldest, and picks the next to leave. Every call
 * takes constant time, at least amortized. The defaults describe a plain queue.
 *
 * <p>A slot is suspended, and so cannot be picked, while it is leased or being rewritten, and just
 * before it is forgotten.
 *
 * <p>Only {@link #reserve} and {@link #frequencies} may fail for lack of memory.
 */
abstract class EvictionPolicy {
  final SlotList<?> list;

  EvictionPolicy(SlotList<?> list) {
    this.list = list;
  }

  /** Hears that a linked slot was read. After a race between threads it may be a marker. */
  abstract void read(int slot);

  /** Allocates whatever the next {@link #add} or {@link #addColdest} needs. */
  void reserve() {}

  /** Links in the slot of a new key. */
  void add(int slot, int hash) {
    list.linkAfter(END, slot);
  }

  /** Links in a restored slot, behind those restored before it. */
  void addColdest(int slot, int frequency) {
    list.linkBefore(END, slot);
  }

  /** Unlinks a slot, keeping what is known about it. */
  void suspend(int slot) {
    list.unlink(slot);
  }

  /** Links a suspended slot in again. That counts as one use. */
  void resume(int slot) {
    list.linkAfter(END, slot);
  }

  /** Lets go of a suspended slot for good. */
  void forget(int slot) {}

  /** Returns the slot to evict. At least one is linked. */
  int victim(long maxWeight) {
    return list.previous(END);
  }

  /** Hears that the victim is about to leave an order that holds this many elements. */
  void evicting(int slot, int hash, int size) {}

  /** Returns, by slot, what {@link #addColdest} needs. It is read later, on another thread. */
  IntUnaryOperator frequencies(SlotList<?> copyOfList) {
    return slot -> 0;
  }
}
