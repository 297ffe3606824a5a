package dev.larder.internal.order;

/** First in, first out: only a write, or the end of a lease, moves a slot to the hot end. */
final class Fifo extends EvictionPolicy {

  Fifo(SlotList<?> list) {
    super(list);
  }

  @Override
  void read(int slot) {}
}
