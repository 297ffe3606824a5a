package dev.larder.internal.memory;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the objects that a walk finds, when some of them are samples that stand for others.
 *
 * <p>Each object hangs under the one that first led to it. A sample hangs under a node that
 * multiplies it, with everything beneath it. An object that two samples lead to belongs to neither:
 * it moves up to their common ancestor, and so counts once.
 *
 * <p>That is right for an object that all the samples share, such as a column's name. But if a few
 * objects turn up in just two samples, then many that turned up in one must be shared with elements
 * that were passed over, and multiplying them counts too much. {@link #overlap} estimates how much.
 */
final class SizeTree {

  /** How far to look for a common ancestor. Giving up only overestimates. */
  private static final int MAX_CLIMB = 64;

  static final class Node {
    private final int index;
    private Node parent;

    /** How often this node counts in its parent, and how often in the total. */
    private double times;

    private final double timesInAll;

    /** The node's own figures until {@link #sum}, and then those of its whole subtree. */
    private double bytes;

    private double overlap;

    /** How many pairs of references the first two samples that led here stand for. */
    private double pairs;

    private int revisits;

    private Node(int index, @Nullable Node parent, double times) {
      this.index = index;
      this.parent = parent == null ? this : parent;
      this.times = times;
      this.timesInAll = parent == null ? times : parent.timesInAll * times;
    }

    void add(long more) {
      bytes += (double) more;
    }

    void multiply(double factor) {
      times *= factor;
    }

    double timesInAll() {
      return timesInAll;
    }
  }

  final Node root = new Node(0, null, 1);

  private final List<Node> nodes = new ArrayList<>();
  private boolean sampled;

  SizeTree() {
    nodes.add(root);
  }

  /** Adds a node that counts so many times. */
  Node add(Node parent, double times) {
    sampled |= times != 1;
    Node node = new Node(nodes.size(), parent, times);
    nodes.add(node);
    return node;
  }

  /** Records that {@code from} leads to a node that is already in the tree. */
  void revisit(Node node, Node from) {
    if (!sampled) {
      return;
    }
    node.revisits++;
    Node mine = node;
    Node theirs = from;
    double myTimes = 1;
    double theirTimes = 1;
    // A parent is older than its children, so the younger of the two cannot be the ancestor.
    for (int step = 0; step < MAX_CLIMB && mine != theirs; step++) {
      if (mine.index > theirs.index) {
        myTimes *= mine.times;
        mine = mine.parent;
      } else {
        theirTimes *= theirs.times;
        theirs = theirs.parent;
      }
    }
    if (mine == theirs && mine != node) {
      node.parent = mine;
      if (myTimes > 1 && theirTimes > 1) {
        node.pairs = myTimes * theirTimes;
      }
    }
  }

  /** Returns the bytes of the whole tree. Call it once, when the tree is complete. */
  long sum() {
    for (int i = nodes.size() - 1; i > 0; i--) {
      Node node = nodes.get(i);
      if (node.pairs > 0) {
        // The more often an object turned up, the fewer of its like can have turned up only once.
        node.overlap += node.bytes * node.pairs / node.revisits / node.revisits;
      }
      node.parent.bytes += node.bytes * node.times;
      node.parent.overlap += node.overlap * node.times;
    }
    return Math.round(root.bytes);
  }

  /** Returns roughly the share of the {@link #sum} that may have been counted more than once. */
  double overlap() {
    return root.overlap / Math.max(1, root.bytes);
  }
}
