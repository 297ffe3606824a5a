package dev.larder.internal.order;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A doubly linked ring whose nodes are numbered slots. The links are numbers in one array, so a
 * move touches no object and passes no garbage collector's write barrier.
 *
 * <p>A slot is allocated, linked and unlinked any number of times, and freed. One without an
 * element is a marker, by which a policy divides the ring into queues.
 */
public final class SlotList<E> {
  /** The marker that comes before the first slot and after the last. */
  public static final int END = 0;

  private static final int UNLINKED = -1;
  private static final int INITIAL_SLOTS = 4;
  private static final int MAX_SLOTS = 1 << 29;

  /** Slot n's predecessor is at 2n and its successor at 2n + 1, on the same cache line. */
  private int[] links;

  private @Nullable Object[] elements;
  private int neverUsed = END + 1;

  /** The start of a chain of freed slots, which runs through their successor links. */
  private int freed = END;

  private int inUse = 1;

  /** Makes an empty ring. */
  public SlotList() {
    this(new int[2 * INITIAL_SLOTS], new Object[INITIAL_SLOTS]);
  }

  private SlotList(int[] links, @Nullable Object[] elements) {
    this.links = links;
    this.elements = elements;
  }

  /** Grows the list if it must, so that this many slots can be had without allocating. */
  void reserve(int slots) {
    if (inUse + slots > elements.length) {
      grow();
    }
  }

  /** Returns the slot that {@link #allocate} will give next. */
  int nextSlot() {
    return freed != END ? freed : neverUsed;
  }

  /** Returns an unlinked slot that holds the element, or a marker for null. */
  public int allocate(@Nullable E element) {
    reserve(1);
    inUse++;
    int slot = freed;
    if (slot != END) {
      freed = next(slot);
    } else {
      slot = neverUsed++;
      links[2 * slot] = UNLINKED;
    }
    elements[slot] = element;
    return slot;
  }

  /** Gives an unlinked slot back. */
  public void free(int slot) {
    elements[slot] = null;
    links[2 * slot + 1] = freed;
    freed = slot;
    inUse--;
  }

  /** Returns the slot's element, or null for a marker or a free slot. */
  @SuppressWarnings("unchecked")
  public @Nullable E get(int slot) {
    return (E) elements[slot];
  }

  /** As {@link #get}, for a slot that may stem from another list. */
  public @Nullable E find(int slot) {
    return slot < elements.length ? get(slot) : null;
  }

  void set(int slot, E element) {
    elements[slot] = element;
  }

  /** Returns the slot before this one. */
  public int previous(int slot) {
    return links[2 * slot];
  }

  /** Returns the slot after this one. */
  public int next(int slot) {
    return links[2 * slot + 1];
  }

  /** Links an unlinked slot in after the anchor. */
  public void linkAfter(int anchor, int slot) {
    int next = next(anchor);
    join(slot, next);
    join(anchor, slot);
  }

  /** Links an unlinked slot in before the anchor. */
  public void linkBefore(int anchor, int slot) {
    linkAfter(previous(anchor), slot);
  }

  /** Takes a linked slot out of the ring. It keeps its element. */
  public void unlink(int slot) {
    join(previous(slot), next(slot));
    links[2 * slot] = UNLINKED;
  }

  /** Moves a linked slot to just after the anchor. */
  public void moveAfter(int anchor, int slot) {
    if (anchor != slot) {
      join(previous(slot), next(slot));
      linkAfter(anchor, slot);
    }
  }

  /** Tells whether the slot is in the ring. Any positive number may be asked about. */
  boolean isLinked(int slot) {
    return slot < neverUsed && previous(slot) != UNLINKED;
  }

  /** Returns the nearest slot with an element in that direction, or {@link #END}. */
  public int step(int slot, boolean forward) {
    do {
      slot = forward ? next(slot) : previous(slot);
    } while (slot != END && elements[slot] == null);
    return slot;
  }

  /** Returns a number above every slot in use, by which to size arrays beside the list. */
  int capacity() {
    return elements.length;
  }

  /** Returns the number of slots in use, markers included. */
  int inUse() {
    return inUse;
  }

  /** Returns a copy to walk through while this list goes on changing. */
  SlotList<E> copy() {
    return new SlotList<>(Arrays.copyOf(links, 2 * neverUsed), Arrays.copyOf(elements, neverUsed));
  }

  private void join(int first, int second) {
    links[2 * first + 1] = second;
    links[2 * second] = first;
  }

  private void grow() {
    if (elements.length == MAX_SLOTS) {
      throw new IllegalStateException("A list holds fewer than " + MAX_SLOTS + " elements");
    }
    int[] grownLinks = Arrays.copyOf(links, 4 * elements.length);
    elements = Arrays.copyOf(elements, 2 * elements.length);
    links = grownLinks;
  }
}
