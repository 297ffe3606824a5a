package dev.larder.internal.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One breadth-first pass over a key and its value, within a fixed budget.
 *
 * <p>A level that fits its share of the budget is read whole. Of a larger one every n-th slot is
 * read and counts n times, with all that is found beneath it. Each kind of {@link Part} is sampled
 * apart, so that one large list is not lost among a thousand small records.
 *
 * <p>What is found forms a tree, and the multipliers are applied at the end. An object reached from
 * two samples is not typical of either: it moves up to their common ancestor and so counts once.
 */
final class Walk {

  /** The most references that are read for one value. */
  static final int BUDGET = 100_000;

  /** How far to look for a common ancestor. Giving up only overestimates. */
  private static final int MAX_CLIMB = 64;

  private static final class Node {
    final int index;
    Node parent;
    double bytes;
    double times = 1;

    Node(int index, @Nullable Node parent) {
      this.index = index;
      this.parent = parent == null ? this : parent;
    }
  }

  /** A part of an object whose slots are yet to be read. */
  private record Unread(Node node, Object owner, Part part, int slots) {}

  private final Node root = new Node(0, null);
  private final List<Node> nodes = new ArrayList<>();
  private final IdentityHashMap<Object, Node> seen = new IdentityHashMap<>(8);
  private List<Unread> next = new ArrayList<>();
  private long nextCost;
  private long budget = BUDGET;
  private boolean sampled;

  private Walk() {
    nodes.add(root);
  }

  static long measure(Object key, @Nullable Object value) {
    Walk walk = new Walk();
    walk.reach(key, walk.root);
    walk.reach(value, walk.root);
    for (int depth = 0; !walk.next.isEmpty() && walk.budget > 0; depth++) {
      walk.readLevel(depth);
    }
    return walk.total();
  }

  private void readLevel(int depth) {
    List<Unread> level = next;
    long cost = nextCost;
    next = new ArrayList<>();
    nextCost = 0;
    // The deeper a value has proved to be, the more is kept back for the levels below.
    long allowance = budget / (depth + 2);
    if (cost <= allowance) {
      level.forEach(this::readAll);
      return;
    }
    sampled = true;
    Map<Part, List<Unread>> kinds = new LinkedHashMap<>();
    for (Unread unread : level) {
      kinds.computeIfAbsent(unread.part(), part -> new ArrayList<>()).add(unread);
    }
    // A fixed seed, so that a value always weighs the same.
    SplittableRandom random = new SplittableRandom(depth);
    long share = allowance / 4 / kinds.size();
    kinds.forEach((part, kind) -> sample(kind, Math.max(1, share / part.cost()), random));
  }

  private void readAll(Unread unread) {
    read(unread, unread.slots(), slot -> slot, 1);
  }

  /** Lays the slots end to end, cuts them into equal stretches and reads one slot of each. */
  private void sample(List<Unread> kind, long wanted, SplittableRandom random) {
    long slots = kind.stream().mapToLong(Unread::slots).sum();
    if (slots <= wanted) {
      kind.forEach(this::readAll);
      return;
    }
    double stretch = (double) slots / wanted;
    long[] picks = new long[(int) wanted];
    Arrays.setAll(picks, i -> random.nextLong(i * slots / wanted, (i + 1) * slots / wanted));
    int pick = 0;
    long end = 0;
    for (Unread unread : kind) {
      int first = pick;
      long start = end;
      end += unread.slots();
      while (pick < picks.length && picks[pick] < end) {
        pick++;
      }
      if (pick > first) {
        read(unread, pick - first, i -> (int) (picks[first + i] - start), stretch);
      }
    }
  }

  private void read(Unread unread, int count, IntUnaryOperator slots, double times) {
    budget -= (long) count * unread.part().cost();
    Node contents = add(unread.node(), 1);
    int done = 0;
    try {
      Part.Cursor cursor = unread.part().open(unread.owner());
      for (; done < count; done++) {
        Node from = times == 1 ? contents : add(contents, times);
        cursor.read(slots.applyAsInt(done), object -> reach(object, from));
      }
    } catch (RuntimeException changedMeanwhile) {
      // What was read stands for the rest.
      contents.times = (double) count / Math.max(1, done);
    }
  }

  private void reach(@Nullable Object object, Node from) {
    if (object == null) {
      return;
    }
    Node known = seen.get(object);
    if (known != null) {
      if (sampled) {
        share(known, from);
      }
      return;
    }
    Shape shape = Shape.of(object.getClass());
    Node node = add(from, 1);
    seen.put(object, node);
    node.bytes = (double) shape.bytes();
    for (Part part : shape.parts()) {
      node.bytes += (double) enqueue(node, object, part);
    }
  }

  /** Queues the part's slots for the next level, and returns its hidden bytes. */
  private long enqueue(Node node, Object owner, Part part) {
    try {
      int slots = part.slots(owner);
      if (slots > 0) {
        next.add(new Unread(node, owner, part, slots));
        nextCost += (long) slots * part.cost();
      }
      return part.hiddenBytes(owner, slots);
    } catch (RuntimeException changedMeanwhile) {
      return 0;
    }
  }

  /** Hangs a node under the nearest ancestor that it has in common with another that reached it. */
  private static void share(Node node, Node from) {
    Node mine = node;
    Node theirs = from;
    for (int step = 0; step < MAX_CLIMB && mine != theirs; step++) {
      if (mine.index > theirs.index) {
        mine = mine.parent;
      } else {
        theirs = theirs.parent;
      }
    }
    if (mine == theirs && mine != node) {
      node.parent = mine;
    }
  }

  private Node add(Node parent, double times) {
    Node node = new Node(nodes.size(), parent);
    node.times = times;
    nodes.add(node);
    return node;
  }

  /** A parent always precedes its children, so one pass backwards sums the tree. */
  private long total() {
    for (int i = nodes.size() - 1; i > 0; i--) {
      Node node = nodes.get(i);
      node.parent.bytes += node.bytes * node.times;
    }
    return Math.round(root.bytes);
  }
}
