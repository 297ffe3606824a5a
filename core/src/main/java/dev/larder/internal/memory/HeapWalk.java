package dev.larder.internal.memory;

import dev.larder.internal.memory.SizeTree.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One breadth-first pass over a key and its value, within a fixed budget.
 *
 * <p>A level of the value is handled in one of three ways:
 *
 * <ul>
 *   <li>A narrow one is measured whole.
 *   <li>Of a {@linkplain #WIDE wide} one every reference is read, which is cheap, but only a
 *       {@linkplain Candidates sample} of the objects is measured. Each class is sampled apart, so
 *       that one large list is not lost among ten thousand small records.
 *   <li>Of one that exceeds its share of the budget, even the references are sampled.
 * </ul>
 *
 * <p>Samples mislead when the elements share objects among themselves. If the {@link SizeTree}
 * finds that they do, a second pass with a larger budget measures wide levels whole.
 */
final class HeapWalk implements Consumer<@Nullable Object> {

  /** The most references that the first pass reads. */
  static final int BUDGET = 100_000;

  /** A level with more references than this is sampled in the first pass. */
  static final int WIDE = 2_048;

  private static final int SECOND_BUDGET = 4 * BUDGET;
  private static final double TOLERATED_OVERLAP = 0.1;

  /** A part of an object whose slots are yet to be read. */
  private record Unread(Node node, Object owner, Part part, int slots) {}

  private final SizeTree tree = new SizeTree();
  private final IdentityHashMap<Object, Node> seen = new IdentityHashMap<>(8);
  private final Consumer<Class<?>> undercounted;
  private final int wide;
  private long budget;

  private List<Unread> next = new ArrayList<>();
  private long nextCost;

  /** The node of the object whose references are being read, and how many have been. */
  private Node holder = tree.root;

  private int references;

  /** Collects a wide level by class. Null on other levels. */
  private @Nullable Map<Class<?>, Candidates> candidates;

  /** Views of maps, which wait for the end of the walk. Null from then on. */
  private @Nullable List<Object> mapViews = new ArrayList<>();

  private HeapWalk(int wide, int budget, Consumer<Class<?>> undercounted) {
    this.wide = wide;
    this.budget = budget;
    this.undercounted = undercounted;
  }

  static long measure(Object key, @Nullable Object value, Consumer<Class<?>> undercounted) {
    HeapWalk first = new HeapWalk(WIDE, BUDGET, undercounted);
    long bytes = first.run(key, value);
    return first.tree.overlap() <= TOLERATED_OVERLAP
        ? bytes
        : new HeapWalk(Integer.MAX_VALUE, SECOND_BUDGET, undercounted).run(key, value);
  }

  private long run(Object key, @Nullable Object value) {
    accept(key);
    accept(value);
    for (int depth = 0; budget > 0 && (!next.isEmpty() || openMapViews()); depth++) {
      readLevel(depth);
    }
    if (!next.isEmpty()) {
      undercounted.accept(next.get(0).owner().getClass());
    }
    return tree.sum();
  }

  private void readLevel(int depth) {
    List<Unread> level = next;
    long cost = nextCost;
    next = new ArrayList<>();
    nextCost = 0;
    Map<Class<?>, Candidates> byClass = cost > wide ? new LinkedHashMap<>() : null;
    candidates = byClass;
    // The deeper a value has proved to be, the more is kept back for the levels below.
    long allowance = budget / (depth + 2);
    if (cost <= allowance) {
      level.forEach(this::readAll);
    } else {
      readSome(level, allowance / 4, new SplittableRandom(depth));
    }
    candidates = null;
    if (byClass != null) {
      byClass.values().forEach(ofOneClass -> ofOneClass.pick(tree, this::reach));
    }
  }

  private void readAll(Unread unread) {
    int cost = unread.part().cost();
    budget -= (long) unread.slots() * cost;
    Node contents = unread.slots() == 1 ? unread.node() : tree.add(unread.node(), 1);
    holder = contents;
    references = 0;
    try {
      unread.part().readAll(unread.owner(), unread.slots(), this);
    } catch (RuntimeException changedMeanwhile) {
      if (references == 0) {
        undercounted.accept(unread.owner().getClass());
      } else if (unread.slots() > 1) {
        // What was read stands for the rest.
        contents.multiply((double) unread.slots() * cost / references);
      }
    }
  }

  /** Gives each kind of part an equal share of the references that may be read. */
  private void readSome(List<Unread> level, long allowance, SplittableRandom random) {
    Map<Part, List<Unread>> kinds = new LinkedHashMap<>();
    for (Unread unread : level) {
      kinds.computeIfAbsent(unread.part(), part -> new ArrayList<>()).add(unread);
    }
    long share = allowance / kinds.size();
    kinds.forEach((part, kind) -> readSample(kind, Math.max(1, share / part.cost()), random));
  }

  /** Lays the slots end to end, cuts them into equal stretches and reads one slot of each. */
  private void readSample(List<Unread> kind, long wanted, SplittableRandom random) {
    long slots = kind.stream().mapToLong(Unread::slots).sum();
    if (slots <= wanted) {
      kind.forEach(this::readAll);
      return;
    }
    long[] picks = new long[(int) wanted];
    Arrays.setAll(picks, i -> random.nextLong(i * slots / wanted, (i + 1) * slots / wanted));
    int pick = 0;
    long start = 0;
    for (Unread unread : kind) {
      int first = pick;
      while (pick < picks.length && picks[pick] < start + unread.slots()) {
        picks[pick++] -= start;
      }
      if (pick > first) {
        readSlots(unread, Arrays.copyOfRange(picks, first, pick), (double) slots / wanted);
      }
      start += unread.slots();
    }
  }

  private void readSlots(Unread unread, long[] slots, double times) {
    budget -= (long) slots.length * unread.part().cost();
    Node contents = tree.add(unread.node(), 1);
    int done = 0;
    try {
      Part.Cursor cursor = unread.part().open(unread.owner());
      for (; done < slots.length; done++) {
        holder = tree.add(contents, times);
        cursor.read((int) slots[done], this);
      }
    } catch (RuntimeException changedMeanwhile) {
      contents.multiply((double) slots.length / Math.max(1, done));
    }
  }

  /** Takes a reference that was read from the {@link #holder}. */
  @Override
  public void accept(@Nullable Object object) {
    references++;
    if (object == null) {
      return;
    }
    if (candidates == null) {
      reach(object, holder);
    } else {
      candidates.computeIfAbsent(object.getClass(), type -> new Candidates()).add(object, holder);
    }
  }

  private void reach(Object object, Node from) {
    Node known = seen.get(object);
    if (known != null) {
      tree.revisit(known, from);
      return;
    }
    Node node = tree.add(from, 1);
    seen.put(object, node);
    ClassShape shape = ClassShape.of(object);
    if (shape.isMapView && mapViews != null) {
      mapViews.add(object);
    } else {
      open(object, shape, node);
    }
  }

  /** Counts the object's own bytes, and queues its slots for the next level. */
  private void open(Object owner, ClassShape shape, Node node) {
    node.add(shape.bytes);
    for (Part part : shape.parts) {
      try {
        int slots = part.slots(owner);
        if (slots > 0) {
          next.add(new Unread(node, owner, part, slots));
          nextCost += (long) slots * part.cost();
        }
        node.add(part.hiddenBytes(owner, slots));
        if (part.isIncomplete(owner)) {
          undercounted.accept(owner.getClass());
        }
      } catch (RuntimeException changedMeanwhile) {
        undercounted.accept(owner.getClass());
      }
    }
  }

  /**
   * Opens the views whose map the walk has not met, and tells whether that left anything to read.
   * Many a class keeps both a map and its key set, and the map must not count twice.
   */
  private boolean openMapViews() {
    List<Object> views = mapViews;
    mapViews = null;
    if (views == null || views.isEmpty()) {
      return false;
    }
    Set<Object> counted = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.keySet().forEach(object -> counted.addAll(JdkViews.viewsOf(object)));
    for (Object view : views) {
      Node node = seen.getOrDefault(view, tree.root);
      ClassShape shape = ClassShape.of(view);
      if (counted.contains(view)) {
        node.add(shape.bytes);
      } else {
        open(view, shape, node);
      }
    }
    return !next.isEmpty();
  }
}
