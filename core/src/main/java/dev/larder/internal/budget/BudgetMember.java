package dev.larder.internal.budget;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.advice.DemandAdvisor;
import dev.larder.internal.store.Allowance;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One cache's account with the budget. Its share changes only under that cache's lock. */
@SuppressWarnings("NonAtomicVolatileUpdate") // Volatile for readers: there is one writer at a time.
public final class BudgetMember implements Allowance, DemandAdvisor.Subject {
  /** The target of a member that has yet to be rebalanced, which is an equal part. */
  private static final long UNMEASURED = -1;

  /** A member that overdraws takes this fraction of its target ahead, for its next writes. */
  private static final int ADVANCE = 64;

  /** So that no write has to evict much more than it adds. */
  private static final long MAX_ADVANCE = 64 << 10;

  // The sample costs a few hundred bytes for each unit of precision.
  private static final int MIN_PRECISION = 16;
  private static final int MAX_PRECISION = 512;
  private static final int PRECISION_FOR_ALL = 4_096;
  private static final int BYTES_PER_PRECISION = 8_192;

  final DemandAdvisor advisor;
  final MissCost cost = new MissCost();
  final Activity activity = new Activity();

  /** Whether it is among the {@link Lenders}. Written under their monitor. */
  volatile boolean queued;

  private final Ledger ledger;
  private final Lenders lenders;
  private final Rebalancer rebalancer;
  private final long minimum;
  private @Nullable Locking locking;
  private @Nullable Store<?, ?> store;

  /**
   * Writers race for this, and the last wins. Any value is safe, and the next rebalancing sets it.
   */
  private volatile long planned = UNMEASURED;

  // Written under the cache's lock.
  private volatile long share;
  private volatile boolean fixed;
  private volatile double savedNanos;
  private boolean closed;
  private long weight;
  private long debt;

  /** The most that it has weighed since its sample was last made to fit. */
  private long peak;

  /** The weight of the last value for which entries of its own had to leave. */
  private long lastCrowded;

  private boolean crowdedInThisHold;

  BudgetMember(Ledger ledger, Lenders lenders, Rebalancer rebalancer, long minimum) {
    this.ledger = ledger;
    this.lenders = lenders;
    this.rebalancer = rebalancer;
    this.minimum = minimum;
    advisor = new DemandAdvisor(this, ledger.total());
  }

  /** Enters the budget with this cache, which must be empty, with a bound of 0. */
  public void join(Locking locking, Store<?, ?> store) {
    this.locking = locking;
    this.store = store;
    ledger.add(this);
  }

  /** Returns what must observe the cache's traffic. */
  public DemandAdvisor advisor() {
    return advisor;
  }

  @Override
  public long share() {
    return share;
  }

  /** Returns its share over the whole budget. */
  public double fraction() {
    return (double) share / (double) ledger.total();
  }

  /** Returns the share that it may take from others, and keep, when the budget is full. */
  public long target() {
    if (fixed) {
      return share;
    }
    long wanted = planned;
    if (wanted == UNMEASURED) {
      wanted = guarantee() + ledger.spare() / Math.max(1, rebalancer.busyCount());
    }
    return Math.max(wanted, floor());
  }

  /** Returns the least that its target can be. */
  public long floor() {
    return fixed ? share : Math.max(guarantee(), ledger.defaultFloor());
  }

  /** Tells whether its size was set by hand. */
  public boolean isFixed() {
    return fixed;
  }

  /** Returns what one of its misses is taken to cost, or null if no load has been timed. */
  public @Nullable Duration missCost() {
    double nanos = cost.nanos();
    return nanos == 0 ? null : Duration.ofNanos((long) nanos);
  }

  /** Returns the seconds of loading that its hits have saved, each at the cost of a miss then. */
  public double savedSeconds() {
    return savedNanos / 1e9;
  }

  @Override
  public long boundToAdd(long bound, long weight, long added) {
    rebalancer.noteUse(this);
    if (fixed || added <= share - weight || isTooHeavy(added)) {
      return share;
    }
    long needed = weight + added;
    long taken = ledger.takeUpTo(needed - share);
    if (taken > 0) {
      share = share + taken;
    }
    if (share < needed) {
      overdraw(needed, added);
    }
    if (share < needed) {
      crowdedInThisHold = true;
      lastCrowded = added;
    }
    return share;
  }

  private boolean isTooHeavy(long added) {
    return added > share && added > Math.max(share + ledger.free(), guarantee() + ledger.spare());
  }

  private void overdraw(long needed, long added) {
    long target = target();
    if (added > Math.max(share, target)) {
      // Until the next rebalancing, or it would be the first to be asked to give the room back.
      planned = added;
      target = added;
    }
    if (target > share) {
      setShare(Math.min(target, needed + Math.min(target / ADVANCE, MAX_ADVANCE)));
    }
  }

  /**
   * Gives back what was removed. What eviction leaves over stays, as does an advance: if others
   * took it, a full cache would have to get it back from them at every other write.
   */
  @Override
  public long boundToKeep(long bound, long weight) {
    if (!closed && !fixed) {
      long freed = crowdedInThisHold ? 0 : Math.max(0, this.weight - weight);
      long slack = Math.max(2 * weight / ADVANCE, Math.min(lastCrowded, weight));
      setShare(Math.max(weight, Math.min(share - freed, weight + slack)));
      if (weight > this.weight) {
        lenders.offer(this);
      }
    }
    peak = Math.max(peak, weight);
    if (weight < peak / 2 && peak > MIN_PRECISION * BYTES_PER_PRECISION) {
      peak = weight;
      advisor.shrink();
    }
    this.weight = weight;
    crowdedInThisHold = false;
    return closed || fixed ? bound : share;
  }

  @Override
  public void resizing(long bound) {
    if (!closed) {
      ledger.fix(this, bound);
      fixed = true;
      setShare(bound);
    }
  }

  @Override
  public void closed() {
    closed = true;
    ledger.remove(this);
    setShare(0);
    lenders.remove(this);
    rebalancer.remove(this);
  }

  @Override
  public boolean canGrow() {
    return !fixed && !closed;
  }

  @Override
  public long takeDebt() {
    long taken = debt;
    debt = 0;
    return taken;
  }

  @Override
  public void settle(long debt) {
    lenders.collect(debt, this);
  }

  @Override
  public void loaded(long nanos) {
    cost.add(nanos);
  }

  @Override
  public int precision() {
    long affordable =
        Math.max(PRECISION_FOR_ALL / Math.max(1, ledger.count()), share / BYTES_PER_PRECISION);
    return (int) Math.max(MIN_PRECISION, Math.min(MAX_PRECISION, affordable));
  }

  @Override
  public void wasRead(long hits) {
    savedNanos = savedNanos + (double) hits * cost.nanos();
    if (!closed) {
      rebalancer.noteUse(this);
    }
  }

  long minimum() {
    return minimum;
  }

  /** Returns the size below which nobody may shrink it. */
  long guarantee() {
    return fixed ? share : ledger.honoured(minimum);
  }

  long surplus() {
    return Math.max(0, share - target());
  }

  void setTarget(long target) {
    planned = target;
    lenders.offer(this);
  }

  /** Lowers the target by this fraction, and returns false if it was at the floor already. */
  boolean cutTarget(int fraction) {
    long target = target();
    if (share <= floor() || target <= floor()) {
      return false;
    }
    planned = target - target / fraction - 1;
    return true;
  }

  /** Evicts to free up to this much, and then runs the hooks. Returns how much it freed. */
  long giveUp(long bytes, long downTo) {
    if (bytes <= 0 || share <= downTo) {
      return 0;
    }
    Locking lock = requireNonNull(locking);
    lock.lockForHousekeeping();
    try {
      long before = share;
      if (!fixed && before > downTo) {
        long lower = Math.max(downTo, before - bytes);
        requireNonNull(store).shrinkTo(lower);
        setShare(lower);
        crowdedInThisHold = true;
      }
      return before - share;
    } finally {
      lock.unlock().run();
    }
  }

  private void setShare(long next) {
    long more = next - share;
    if (more != 0) {
      ledger.take(more);
      share = next;
      debt = Math.max(0, debt + more);
    }
  }
}
