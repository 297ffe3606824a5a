package dev.larder.internal.order;

import static dev.larder.internal.order.SlotList.END;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * A newcomer is on <em>trial</em>, and moves to the main queue if it is used meanwhile. There each
 * use buys another round. So far this is {@link S3Fifo}. Three things are added:
 *
 * <ul>
 *   <li>The trial begins with a <em>window</em> in which uses do not count. A request often reads a
 *       key several times in a row, which says nothing about later requests.
 *   <li>A key that failed its trial and comes back must pass the {@link ReturnGate}.
 *   <li>The trial's length follows the traffic: see {@link TrialShare}.
 * </ul>
 *
 * <pre>END, main queue, windowStart, window, trialStart, rest of the trial, END</pre>
 *
 * <p>Each queue runs from new to old. No hit records a time, so a use is dated when it is found.
 */
final class Adaptive extends CountingPolicy {
  private static final double WINDOW_OF_TRIAL = 1 / 3.0;
  private static final double LARGEST_WINDOW = 0.03;
  private static final int MAX_ROUNDS = 7;

  private static final int MARKERS = 3;
  private static final int TICKS_PER_TURNOVER = 1024;

  // A slot's state, from the low bits up: its queue, the rounds that it has left, whether it
  // came through the gate and is yet to be used, and the time of its last use.
  private static final int MAIN = 0;
  private static final int WINDOW = 1;
  private static final int TRIAL = 2;
  private static final int QUEUE = 0b11;
  private static final int ROUNDS_SHIFT = 2;
  private static final int SAVED = 0b11111;
  private static final int RETURNED = 0b100000;
  private static final int TIME_SHIFT = 6;

  private final Weights weights;
  private final LastUses evicted = new LastUses();
  private final TrialShare share = new TrialShare();
  private final ReturnGate gate = new ReturnGate();
  private final int windowStart;
  private final int trialStart;
  private final long[] queueWeights = new long[3];
  private int[] states = {};

  private boolean hasEvicted;
  private boolean madeRoom;

  /** In ticks. Only differences count, so it may overflow. */
  private int now;

  private double partOfATick;

  Adaptive(SlotList<?> list, Weights weights) {
    super(list);
    this.weights = weights;
    windowStart = list.allocate(null);
    list.linkBefore(END, windowStart);
    trialStart = list.allocate(null);
    list.linkBefore(END, trialStart);
  }

  @Override
  void reserve() {
    int slot = list.nextSlot();
    if (slot >= states.length) {
      states = Arrays.copyOf(states, Math.min(list.capacity(), slot + slot / 4 + 8));
    }
  }

  @Override
  void add(int slot, int hash) {
    double time = 1.0 / (list.inUse() - MARKERS);
    advance(time);
    int age = evicted.take(hash, now);
    int rival = age == LastUses.UNKNOWN ? 0 : idleTimeToBeat();
    if (madeRoom) {
      boolean worthKeeping = ReturnGate.isSooner(age, rival);
      share.missed(worthKeeping ? turnovers(age) : Double.POSITIVE_INFINITY, time);
      madeRoom = false;
    }
    states[slot] = now << TIME_SHIFT | (gate.admits(age, rival) ? RETURNED | MAIN : WINDOW);
    enqueue(slot);
    endWindows();
    // While a cache fills, nothing has to make way. A loop then hits from its second round.
    while (!hasEvicted && list.previous(END) != trialStart && onTrial() > partOfAll(share.get())) {
      promote(list.previous(END));
    }
  }

  @Override
  void addColdest(int slot, int frequency) {
    int saved = (frequency >>> 2) & SAVED;
    states[slot] = now << TIME_SHIFT | ((saved & QUEUE) == QUEUE ? MAIN : saved);
    at(slot).setUses(frequency & Occupant.MAX_USES);
    int queue = queueOf(slot);
    list.linkBefore(queue == MAIN ? windowStart : queue == WINDOW ? trialStart : END, slot);
    queueWeights[queue] += weights.get(slot);
  }

  @Override
  void suspend(int slot) {
    list.unlink(slot);
    queueWeights[queueOf(slot)] -= weights.get(slot);
  }

  @Override
  void resume(int slot) {
    at(slot).use();
    enqueue(slot);
  }

  @Override
  int victim(long maxWeight) {
    for (int passed = 0; ; passed++) {
      int oldest =
          list.previous(END) != trialStart ? list.previous(END) : list.previous(trialStart);
      boolean trialIsShort = oldest == windowStart || onTrial() < partOfAll(share.get());
      if (trialIsShort && hasMain()) {
        return mainVictim();
      }
      if (queueOf(oldest) == WINDOW || at(oldest).uses() == 0 || passed == LONGEST_SEARCH) {
        return oldest;
      }
      promote(oldest);
    }
  }

  @Override
  void evicting(int slot, int hash, int size) {
    hasEvicted = true;
    madeRoom = true;
    if (queueOf(slot) == MAIN) {
      share.evicted(turnovers(unusedFor(slot)));
      judgeReturn(slot, false);
    } else {
      evicted.add(hash, now - unusedFor(slot), now, size);
    }
  }

  @Override
  IntUnaryOperator states() {
    int[] copy = states.clone();
    return slot -> (copy[slot] & SAVED) << 2;
  }

  /** Turns the main queue until its oldest entry has no round left, and returns that. */
  private int mainVictim() {
    for (int passed = 0; passed < LONGEST_SEARCH; passed++) {
      int slot = list.previous(windowStart);
      int rounds = (states[slot] & SAVED) >>> ROUNDS_SHIFT;
      Occupant occupant = at(slot);
      int uses = occupant.uses();
      if (uses > 0) {
        if (rounds == 0) {
          share.rescued(turnovers(unusedFor(slot)));
        }
        judgeReturn(slot, true);
        occupant.setUses(0);
        states[slot] = now << TIME_SHIFT | Math.min(MAX_ROUNDS, rounds + uses) << ROUNDS_SHIFT;
      } else if (rounds == 0) {
        break;
      }
      states[slot] -= 1 << ROUNDS_SHIFT;
      list.moveAfter(END, slot);
    }
    return list.previous(windowStart);
  }

  /** Returns how long the entry that a returning key would push out has gone unused. */
  private int idleTimeToBeat() {
    // The trial has far more than its share after the bound has grown, or the share has shrunk.
    boolean roomToSpare = onTrial() > 2 * partOfAll(share.get());
    return roomToSpare || !hasMain() ? Integer.MAX_VALUE : unusedFor(mainVictim());
  }

  private void judgeReturn(int slot, boolean wasUsed) {
    if ((states[slot] & RETURNED) != 0) {
      gate.learn(wasUsed);
    }
  }

  /** The newest entry stays, however small the window is. */
  private void endWindows() {
    long window = partOfAll(Math.min(LARGEST_WINDOW, WINDOW_OF_TRIAL * share.get()));
    while (queueWeights[WINDOW] > window && list.previous(trialStart) != list.next(windowStart)) {
      int slot = list.previous(trialStart);
      move(slot, (states[slot] & ~QUEUE) | TRIAL);
    }
  }

  private void promote(int slot) {
    move(slot, now << TIME_SHIFT | MAIN);
  }

  private void move(int slot, int state) {
    suspend(slot);
    states[slot] = state;
    at(slot).setUses(0);
    enqueue(slot);
  }

  private void enqueue(int slot) {
    int queue = queueOf(slot);
    list.linkAfter(queue == MAIN ? END : queue == WINDOW ? windowStart : trialStart, slot);
    queueWeights[queue] += weights.get(slot);
  }

  private void advance(double turnovers) {
    partOfATick += turnovers * TICKS_PER_TURNOVER;
    int whole = (int) partOfATick;
    now += whole;
    partOfATick -= whole;
  }

  private boolean hasMain() {
    return list.previous(windowStart) != END;
  }

  private long onTrial() {
    return queueWeights[WINDOW] + queueWeights[TRIAL];
  }

  /** No room is made for a leased newcomer, so until it is suspended the sum may overflow. */
  private long partOfAll(double part) {
    return (long) (part * Math.max(0, queueWeights[MAIN] + onTrial()));
  }

  private int queueOf(int slot) {
    return states[slot] & QUEUE;
  }

  private int unusedFor(int slot) {
    return (now - (states[slot] >>> TIME_SHIFT)) & (-1 >>> TIME_SHIFT);
  }

  private static double turnovers(int ticks) {
    return (double) ticks / TICKS_PER_TURNOVER;
  }
}
