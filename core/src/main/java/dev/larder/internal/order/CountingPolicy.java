package dev.larder.internal.order;

import static java.util.Objects.requireNonNull;

import java.util.function.IntUnaryOperator;

/**
 * A policy whose elements are {@link Occupant}s. It does not hear of hits, but finds them counted
 * when a slot reaches the end of its queue. So its ring only approximates the order of eviction.
 */
abstract class CountingPolicy extends EvictionPolicy {
  /**
   * After passing over this many used slots, a search for a victim takes the next whatever its
   * count. Readers could otherwise keep it going for ever, and it holds the cache's lock.
   */
  static final int LONGEST_SEARCH = 4096;

  CountingPolicy(SlotList<?> list) {
    super(list);
  }

  @Override
  final void read(int slot) {
    if (list.get(slot) instanceof Occupant occupant) {
      occupant.use();
    }
  }

  final Occupant at(int slot) {
    return (Occupant) requireNonNull(list.get(slot));
  }

  @Override
  final IntUnaryOperator frequencies(SlotList<?> copyOfList) {
    IntUnaryOperator states = states();
    return slot ->
        states.applyAsInt(slot) | ((Occupant) requireNonNull(copyOfList.get(slot))).uses();
  }

  /** As {@link #frequencies}, with the bits of {@link Occupant#MAX_USES} left clear. */
  abstract IntUnaryOperator states();
}
