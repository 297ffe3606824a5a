package dev.larder.collection;

import static dev.larder.internal.order.SlotList.END;
import static java.util.Objects.requireNonNull;

import dev.larder.Policy;
import dev.larder.internal.order.WeightedOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A set that keeps its most recently pushed elements, up to a total weight.
 *
 * <pre>{@code
 * LruSet<Integer, Void> set = LruSet.withCapacity(3);
 * List.of(1, 2, 3, 1).forEach(set::push);
 * set.push(4); // returns [2], and the set iterates 4, 1, 3
 * }</pre>
 *
 * <p>Elements are never null. It is not thread-safe. Hooks may call back into it, and their
 * exceptions reach the caller with the set intact.
 *
 * @param <E> the type of elements
 * @param <C> the type of the context that a push passes to the hooks
 */
public final class LruSet<E, C> implements Iterable<E> {
  private final double capacity;
  private final FixedPoint scale;
  private final ToDoubleFunction<? super E> weigher;
  private final BiConsumer<? super E, ? super @Nullable C> onNewPush;
  private final BiConsumer<? super E, ? super @Nullable C> onRepeatedPush;
  private final BiConsumer<? super E, ? super @Nullable C> onPop;

  private Map<E, Integer> slots = new HashMap<>();
  private WeightedOrder<E> order = new WeightedOrder<>(Policy.LRU);

  private LruSet(Builder<E, C> builder) {
    capacity = builder.capacity;
    scale = new FixedPoint(capacity);
    weigher = builder.weigher;
    onNewPush = builder.onNewPush;
    onRepeatedPush = builder.onRepeatedPush;
    onPop = builder.onPop;
  }

  /** Returns a set without hooks, whose elements each weigh 1. */
  public static <E, C> LruSet<E, C> withCapacity(double capacity) {
    return LruSet.<E, C>builder(capacity).build();
  }

  /** Returns a builder of a set with this capacity: zero or more, and in effect at most 10^18. */
  public static <E, C> Builder<E, C> builder(double capacity) {
    return new Builder<>(capacity);
  }

  /** As {@link #push(Object, Object)}, with null as the context. */
  public List<E> push(E element) {
    return push(element, null);
  }

  /**
   * Makes the element the hottest, and pops from the cold end until the rest fits. An element
   * heavier than the capacity pops all others, and then itself.
   *
   * @param context passed to every hook that this push runs, pops included
   * @return the popped elements, coldest first
   * @throws IllegalArgumentException if the weight is negative or not a number. The element is then
   *     not added, as when the weigher throws, and the pop hook undoes what its push hook did.
   */
  public List<E> push(E element, @Nullable C context) {
    if (promote(requireNonNull(element, "An element must not be null"))) {
      onRepeatedPush.accept(element, context);
      return List.of();
    }
    onNewPush.accept(element, context);
    long weight = weigh(element, context);
    // The hook or the weigher may have pushed it meanwhile.
    if (!promote(element)) {
      slots.put(element, order.add(element, element.hashCode(), weight));
    }
    List<E> popped = new ArrayList<>();
    while (order.weight() > scale.capacity()) {
      popped.add(takeColdest());
    }
    announcePops(popped, context);
    return popped;
  }

  /** Removes and returns the coldest element, or null if there is none. Runs the pop hook. */
  public @Nullable E pop() {
    if (isEmpty()) {
      return null;
    }
    E coldest = takeColdest();
    onPop.accept(coldest, null);
    return coldest;
  }

  /** Removes the element and runs the pop hook. Returns false if it was not there. */
  public boolean remove(E element) {
    Integer slot = slots.remove(element);
    if (slot == null) {
      return false;
    }
    E held = order.view().get(slot);
    order.remove(slot);
    onPop.accept(held, null);
    return true;
  }

  /** Removes every element, and runs the pop hook for each, coldest first. */
  public void clear() {
    List<E> popped = toList(false);
    slots = new HashMap<>();
    order = new WeightedOrder<>(Policy.LRU);
    announcePops(popped, null);
  }

  /** Tells whether the element is in the set, without changing the order. */
  public boolean contains(E element) {
    return slots.containsKey(element);
  }

  /** Returns the number of elements. */
  public int size() {
    return slots.size();
  }

  /** Tells whether there are no elements. */
  public boolean isEmpty() {
    return slots.isEmpty();
  }

  /** Returns the sum of the weights, each as it was when its element was first pushed. */
  public double weight() {
    return scale.toWeight(order.weight());
  }

  /** Returns the weight that the set may hold. */
  public double capacity() {
    return capacity;
  }

  /** Iterates over a copy of the elements, hottest first. */
  @Override
  public Iterator<E> iterator() {
    return List.copyOf(toList(true)).iterator();
  }

  @Override
  public String toString() {
    return toList(true).toString();
  }

  private boolean promote(E element) {
    Integer slot = slots.get(element);
    if (slot != null) {
      order.read(slot);
    }
    return slot != null;
  }

  private long weigh(E element, @Nullable C context) {
    try {
      return scale.toUnits(checked("A weight", weigher.applyAsDouble(element)));
    } catch (RuntimeException failure) {
      throw requireNonNull(runPopHook(element, context, failure));
    }
  }

  private E takeColdest() {
    E coldest = order.victim(scale.capacity());
    order.remove(requireNonNull(slots.remove(coldest)));
    return coldest;
  }

  /** Runs the hook for every element, even if it throws for some. */
  private void announcePops(List<E> popped, @Nullable C context) {
    RuntimeException failure = null;
    for (E element : popped) {
      failure = runPopHook(element, context, failure);
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Returns the first failure so far, with any later one suppressed in it. */
  private @Nullable RuntimeException runPopHook(
      E element, @Nullable C context, @Nullable RuntimeException earlier) {
    try {
      onPop.accept(element, context);
    } catch (RuntimeException failure) {
      if (earlier == null) {
        return failure;
      }
      if (earlier != failure) {
        earlier.addSuppressed(failure);
      }
    }
    return earlier;
  }

  private List<E> toList(boolean hottestFirst) {
    List<E> elements = new ArrayList<>(size());
    WeightedOrder.View<E> view = order.view();
    for (int slot = view.first(hottestFirst); slot != END; slot = view.next(slot, hottestFirst)) {
      elements.add(view.get(slot));
    }
    return elements;
  }

  private static double checked(String what, double amount) {
    if (Double.isNaN(amount) || amount < 0) {
      throw new IllegalArgumentException(what + " must be 0 or more, but is " + amount);
    }
    return amount;
  }

  /**
   * Configures an {@link LruSet}. Each hook gets the element and the context of the push that ran
   * it, which is null if there was none.
   *
   * @param <E> the type of elements
   * @param <C> the type of the context
   */
  public static final class Builder<E, C> {
    private final double capacity;
    private ToDoubleFunction<? super E> weigher = element -> 1;
    private BiConsumer<? super E, ? super @Nullable C> onNewPush = (element, context) -> {};
    private BiConsumer<? super E, ? super @Nullable C> onRepeatedPush = (element, context) -> {};
    private BiConsumer<? super E, ? super @Nullable C> onPop = (element, context) -> {};

    private Builder(double capacity) {
      this.capacity = checked("The capacity", capacity);
    }

    /** Sets what weighs an element, once, when it is first pushed. By default each weighs 1. */
    public Builder<E, C> weigher(ToDoubleFunction<? super E> weigher) {
      this.weigher = requireNonNull(weigher);
      return this;
    }

    /** Sets what runs for an element that is not in the set, before it is weighed. */
    public Builder<E, C> onNewPush(BiConsumer<? super E, ? super @Nullable C> hook) {
      onNewPush = requireNonNull(hook);
      return this;
    }

    /** Sets what runs when an element of the set is pushed again. */
    public Builder<E, C> onRepeatedPush(BiConsumer<? super E, ? super @Nullable C> hook) {
      onRepeatedPush = requireNonNull(hook);
      return this;
    }

    /** Sets what runs after an element has left the set, for whatever reason. */
    public Builder<E, C> onPop(BiConsumer<? super E, ? super @Nullable C> hook) {
      onPop = requireNonNull(hook);
      return this;
    }

    /** Builds the set. */
    public LruSet<E, C> build() {
      return new LruSet<>(this);
    }
  }
}
