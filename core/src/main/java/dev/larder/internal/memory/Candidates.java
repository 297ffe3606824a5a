package dev.larder.internal.memory;

import dev.larder.internal.memory.SizeTree.Node;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/**
 * The objects of one class on a wide level of a value, of which a sample is measured.
 *
 * <p>An even sample would miss the one row in ten thousand that holds an attachment. So every
 * object gets a {@link Glance}, and the larger it looks, the likelier it is picked. A pick counts
 * as often as the inverse of that likelihood, which keeps the total unbiased even where the glance
 * was wrong.
 */
final class Candidates {

  private static final int MIN_PICKS = 300;

  /** With fewer picks than one in so many, {@link SizeTree#overlap} would miss shared objects. */
  private static final int MAX_STRIDE = 32;

  private Object[] objects = new Object[16];
  private Node[] holders = new Node[16];
  private int count;

  void add(Object object, Node holder) {
    if (count == objects.length) {
      objects = Arrays.copyOf(objects, 4 * count);
      holders = Arrays.copyOf(holders, 4 * count);
    }
    objects[count] = object;
    holders[count++] = holder;
  }

  /** Passes on each pick with the node to hang it under. A few candidates are all picked. */
  void pick(SizeTree tree, BiConsumer<Object, Node> picks) {
    if (count <= HeapWalk.WIDE) {
      for (int i = 0; i < count; i++) {
        picks.accept(objects[i], holders[i]);
      }
      return;
    }
    double[] expected = expectedPicks();
    // A fixed seed, so that a value always weighs the same.
    SplittableRandom random = new SplittableRandom(count);
    // Lays the expectations end to end, and picks at one random point in each unit of length.
    int unit = 0;
    double point = random.nextDouble();
    double end = 0;
    for (int i = 0; i < count; i++) {
      if (expected[i] >= 1) {
        picks.accept(objects[i], holders[i]);
        continue;
      }
      end += expected[i];
      int hits = 0;
      for (; point < end; point = ++unit + random.nextDouble()) {
        hits++;
      }
      if (hits > 0) {
        picks.accept(objects[i], tree.add(holders[i], hits / expected[i]));
      }
    }
  }

  /** Spreads half of the picks by apparent size, and half evenly for what a glance cannot see. */
  private double[] expectedPicks() {
    Glance glance = new Glance(HeapWalk.BUDGET / count);
    double[] expected = new double[count];
    double allTimes = 0;
    double allBytes = 0;
    for (int i = 0; i < count; i++) {
      expected[i] = (double) (1 + glance.at(objects[i]));
      allTimes += holders[i].timesInAll();
      allBytes += holders[i].timesInAll() * expected[i];
    }
    double half = Math.max(MIN_PICKS, count / MAX_STRIDE) / 2.0;
    double each = half / allTimes;
    double perByte = half / allBytes;
    for (int i = 0; i < count; i++) {
      expected[i] = holders[i].timesInAll() * (each + perByte * expected[i]);
    }
    return expected;
  }
}
