package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;
import static java.util.Objects.requireNonNull;

import dev.larder.Policy;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Weighted elements in the order that a policy gives them, each known by its slot. A suspended
 * element keeps its slot but is out of the order: it is not walked, weighed in or evicted.
 */
public final class WeightedOrder<E> {
  private static final int FEW_SLOTS = 64;

  private final SlotList<E> list = new SlotList<>();
  private final Weights weights = new Weights();
  private final EvictionPolicy policy;
  private int size;
  private long weight;

  /** Makes an empty order. */
  public WeightedOrder(Policy kind) {
    policy =
        switch (kind) {
          case LRU -> new Lru(list);
          case FIFO -> new Fifo(list);
          case LFU -> new Lfu(list);
          case S3_FIFO -> new S3Fifo(list, weights);
          case ADAPTIVE -> new Adaptive(list, weights);
        };
  }

  /** Tells whether the policy must be told of each {@link #read}, and in the right order. */
  public static boolean needsReads(Policy kind) {
    return switch (kind) {
      case LRU, LFU -> true;
      case FIFO, S3_FIFO, ADAPTIVE -> false;
    };
  }

  /**
   * Allocates whatever it takes to add an element of this weight, and returns the slot that it will
   * get. An {@link #add} or {@link #addColdest} that comes next cannot fail.
   */
  public int reserve(long weight) {
    list.reserve(1);
    policy.reserve();
    int slot = list.nextSlot();
    weights.reserve(slot, weight);
    return slot;
  }

  /** Allocates whatever it takes to {@link #replace} the slot's element with one of this weight. */
  public void reserve(int slot, long weight) {
    weights.reserve(slot, weight);
  }

  /** Adds a new element, and returns its slot. */
  public int add(E element, int hash, long weight) {
    int slot = allocate(element, weight);
    policy.add(slot, hash);
    return slot;
  }

  /** Adds an element that was saved with this frequency, and returns its slot. */
  public int addColdest(E element, int frequency, long weight) {
    int slot = allocate(element, weight);
    policy.addColdest(slot, frequency);
    return slot;
  }

  /** Counts a read. The slot may have been suspended or removed since, and is then ignored. */
  public void read(int slot) {
    if (list.isLinked(slot)) {
      policy.read(slot);
    }
  }

  /** Takes the slot out of the order, unless it is out already. */
  public void suspend(int slot) {
    if (!isSuspended(slot)) {
      policy.suspend(slot);
      weight -= weights.get(slot);
    }
  }

  /** Tells whether the slot is out of the order. */
  public boolean isSuspended(int slot) {
    return !list.isLinked(slot);
  }

  /** Gives a suspended slot another element. */
  public void replace(int slot, E element, long weight) {
    list.set(slot, element);
    weights.set(slot, weight);
  }

  /** Puts a suspended slot back, which counts as one use. */
  public void resume(int slot) {
    policy.resume(slot);
    weight += weights.get(slot);
  }

  /** Removes the slot's element, suspended or not. */
  public void remove(int slot) {
    suspend(slot);
    policy.forget(slot);
    list.free(slot);
    size--;
  }

  /** Returns the element that is to leave next. The order must not be empty. */
  public E victim(long maxWeight) {
    return requireNonNull(list.get(policy.victim(maxWeight)));
  }

  /** Tells the policy that the victim is about to be removed for lack of room. */
  public void evicting(int slot, int hash) {
    policy.evicting(slot, hash, size);
  }

  /** Returns the slot's element, or null if it has none. */
  public @Nullable E get(int slot) {
    return list.find(slot);
  }

  /** Returns a number above every slot in use. */
  public int slotLimit() {
    return list.capacity();
  }

  /** Returns the number of elements, the suspended ones included. */
  public int size() {
    return size;
  }

  /** Returns the weight of the elements that are not suspended. */
  public long weight() {
    return weight;
  }

  /** Returns a view that is valid until the order changes, and knows no frequencies. */
  public View<E> view() {
    return new View<>(list, weights, slot -> 0);
  }

  /** Returns a view that stays valid, at the cost of copying a few arrays. */
  public View<E> copy() {
    SlotList<E> copy = list.copy();
    return new View<>(copy, weights.copy(), policy.frequencies(copy));
  }

  /** Tells whether most of the room in the arrays is unused. */
  public boolean isSparse() {
    return list.capacity() > FEW_SLOTS && 3L * list.inUse() < list.capacity();
  }

  /** Returns the same elements in the same order, in other slots and arrays that just fit them. */
  public WeightedOrder<E> compacted(Policy kind) {
    WeightedOrder<E> dense = new WeightedOrder<>(kind);
    IntUnaryOperator frequencies = policy.frequencies(list);
    for (int slot = list.step(END, true); slot != END; slot = list.step(slot, true)) {
      dense.addColdest(
          requireNonNull(list.get(slot)), frequencies.applyAsInt(slot), weightOf(slot));
    }
    for (int slot = 0; slot < list.capacity(); slot++) {
      E element = list.get(slot);
      if (element != null && isSuspended(slot)) {
        dense.suspend(dense.addColdest(element, frequencies.applyAsInt(slot), weightOf(slot)));
      }
    }
    return dense;
  }

  /** Returns the slot's weight. */
  public long weightOf(int slot) {
    return weights.get(slot);
  }

  private int allocate(E element, long weight) {
    reserve(weight);
    int slot = list.allocate(element);
    weights.set(slot, weight);
    this.weight += weight;
    size++;
    return slot;
  }

  /** A way to walk an order, which starts and ends at {@link SlotList#END}. */
  public static final class View<E> {
    private final SlotList<E> list;
    private final Weights weights;
    private final IntUnaryOperator frequencies;

    private View(SlotList<E> list, Weights weights, IntUnaryOperator frequencies) {
      this.list = list;
      this.weights = weights;
      this.frequencies = frequencies;
    }

    /** Returns the hottest or the coldest slot. */
    public int first(boolean hottestFirst) {
      return next(END, hottestFirst);
    }

    /** Returns the next colder or hotter slot. */
    public int next(int slot, boolean hottestFirst) {
      return list.step(slot, hottestFirst);
    }

    /** Returns the slot's element. */
    public E get(int slot) {
      return requireNonNull(list.get(slot));
    }

    /** Returns the slot's weight. */
    public long weightOf(int slot) {
      return weights.get(slot);
    }

    /** Returns what the policy remembers of the slot's use. */
    public int frequencyOf(int slot) {
      return frequencies.applyAsInt(slot);
    }
  }
}
