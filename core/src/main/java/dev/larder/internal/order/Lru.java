package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;

/** Least recently used: every use moves a slot to the hot end. */
final class Lru extends EvictionPolicy {

  Lru(SlotList<?> list) {
    super(list);
  }

  @Override
  void read(int slot) {
    list.moveAfter(END, slot);
  }
}
