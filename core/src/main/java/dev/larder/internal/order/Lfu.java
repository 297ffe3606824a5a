package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;
import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Least frequently used, and among equals least recently. The ring is a series of runs with falling
 * use counts, each headed by a marker, so a use moves a slot to the head of the run before its own:
 *
 * <pre>END, (5 uses), a, (2 uses), b, c, (1 use), d, e, END</pre>
 */
final class Lfu extends EvictionPolicy {

  /** The slots with one use count. Suspended ones stay members, which keeps their place. */
  private static final class Run {
    int marker = END;
    int uses = Integer.MAX_VALUE;
    int members;
  }

  /** By slot, markers included. That of END is above all others, and empty. */
  private Run[] runs = {new Run()};

  /** Allocated ahead, for the next slot that needs a run of its own. */
  private @Nullable Run spare;

  Lfu(SlotList<?> list) {
    super(list);
  }

  @Override
  void read(int slot) {
    if (runs[slot].marker != slot) {
      suspend(slot);
      resume(slot);
    }
  }

  @Override
  void reserve() {
    // One slot for the element, and one for the marker of a new run.
    list.reserve(2);
    if (runs.length < list.capacity()) {
      runs = Arrays.copyOf(runs, list.capacity());
    }
    if (spare == null) {
      spare = new Run();
    }
  }

  @Override
  void add(int slot, int hash) {
    list.linkAfter(join(slot, 1, END).marker, slot);
  }

  @Override
  void addColdest(int slot, int frequency) {
    int uses = Math.max(1, Math.min(frequency, Integer.MAX_VALUE - 1));
    // Slots arrive with falling counts, so this passes only the runs of those saved while leased.
    int boundary = END;
    while (runBefore(boundary).uses < uses) {
      boundary = runBefore(boundary).marker;
    }
    join(slot, uses, boundary);
    list.linkBefore(boundary, slot);
  }

  @Override
  void resume(int slot) {
    Run run = runs[slot];
    if (run.uses < Integer.MAX_VALUE - 1) {
      if (run.members == 1 && runBefore(run.marker).uses > run.uses + 1) {
        run.uses++;
      } else if (tryReserve()) {
        join(slot, run.uses + 1, run.marker);
        leave(run);
      }
    }
    list.linkAfter(runs[slot].marker, slot);
  }

  @Override
  void forget(int slot) {
    leave(runs[slot]);
  }

  @Override
  int victim(long maxWeight) {
    return list.step(END, false);
  }

  @Override
  IntUnaryOperator frequencies(SlotList<?> copyOfList) {
    Run[] copy = runs.clone();
    return slot -> copy[slot].uses;
  }

  private Run runBefore(int marker) {
    return runs[list.previous(marker)];
  }

  /** Makes the slot a member of the run that ends at the boundary, or of a new one put there. */
  private Run join(int slot, int uses, int boundary) {
    Run run = runBefore(boundary);
    if (run.uses != uses) {
      run = requireNonNull(spare);
      spare = null;
      run.marker = list.allocate(null);
      run.uses = uses;
      list.linkBefore(boundary, run.marker);
      runs[run.marker] = run;
    }
    run.members++;
    runs[slot] = run;
    return run;
  }

  private void leave(Run run) {
    if (--run.members == 0) {
      list.unlink(run.marker);
      list.free(run.marker);
    }
  }

  /** A use that finds no memory goes uncounted, since the slot has to be linked in again. */
  private boolean tryReserve() {
    try {
      reserve();
      return true;
    } catch (OutOfMemoryError e) {
      return false;
    }
  }
}
