package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Least frequently used, and among equals least recently. The ring is a series of runs with falling
 * use counts, each headed by a marker, so a use moves a slot to the head of the run before its own:
 *
 * <pre>END, (5 uses), a, (2 uses), b, c, (1 use), d, e, END</pre>
 */
final class Lfu extends EvictionPolicy {

  /** The slots with one use count. Suspended ones stay members, which keeps their place. */
  private static final class Run {
    final int marker;
    int uses;
    int members;

    Run(int marker, int uses) {
      this.marker = marker;
      this.uses = uses;
    }
  }

  /** By slot, markers included. That of END is above all others, and empty. */
  private Run[] runs = {new Run(END, Integer.MAX_VALUE)};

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
      } else {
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
  IntUnaryOperator frequencies() {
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
      run = new Run(list.allocate(null), uses);
      list.linkBefore(boundary, run.marker);
      assign(run.marker, run);
    }
    run.members++;
    assign(slot, run);
    return run;
  }

  private void leave(Run run) {
    if (--run.members == 0) {
      list.unlink(run.marker);
      list.free(run.marker);
    }
  }

  private void assign(int slot, Run run) {
    if (slot >= runs.length) {
      runs = Arrays.copyOf(runs, list.capacity());
    }
    runs[slot] = run;
  }
}
