package dev.larder.failures;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Decides which of the engine's allocations fail. Only the thread that armed it is affected. */
public final class Faults {
  /** Long enough to strike every handler on the way out, yet code that waits for memory gets it. */
  private static final int BURST = 12;

  static final Set<String> REACHED = new TreeSet<>();
  static final Set<String> STRUCK = new TreeSet<>();

  private static volatile Thread victim;
  private static int stepsToPass;
  private static int failuresLeft;
  private static final List<String> SITES = new ArrayList<>();

  private Faults() {}

  /** Lets this many steps pass, and then fails one, or all for a while as a full heap does. */
  public static void arm(int steps, boolean heapStaysFull) {
    stepsToPass = steps;
    failuresLeft = heapStaysFull ? BURST : 1;
    SITES.clear();
    victim = Thread.currentThread();
  }

  /** Ends the failures, and returns whether there was one. */
  public static boolean disarm() {
    victim = null;
    return !SITES.isEmpty();
  }

  static List<String> lastStruck() {
    return SITES;
  }

  /** Called wherever the engine allocates. */
  public static void allocate(String site) {
    if (strikes(site)) {
      throw new OutOfMemoryError(site);
    }
  }

  /** Called wherever the engine makes sure of room on the stack. */
  public static void descend(String site) {
    if (strikes(site)) {
      throw new StackOverflowError(site);
    }
  }

  private static boolean strikes(String site) {
    if (victim != Thread.currentThread()) {
      return false;
    }
    REACHED.add(site);
    if (stepsToPass-- > 0 || failuresLeft-- <= 0) {
      return false;
    }
    STRUCK.add(site);
    SITES.add(site);
    return true;
  }
}
