package dev.larder.internal.budget;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.advice.Reuses;
import dev.larder.internal.support.Background;
import dev.larder.internal.support.Chore;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.Schedule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;

/**
 * Sets the members' targets from their recent traffic. It takes no cache's lock and evicts nothing,
 * so it can run on the expiry thread. It looks only at the <em>busy</em> members: those that were
 * used lately. An idle one has its floor as its target.
 */
final class Rebalancer implements Chore {
  private static final long PERIOD = Duration.ofSeconds(2).toNanos();
  private static final double HALF_LIFE = (double) Duration.ofSeconds(15).toNanos();

  /** After this long without a reuse, old ones count for nothing, however dear they were. */
  private static final long MEMORY = Duration.ofSeconds(45).toNanos();

  private final Ledger ledger;
  private final Lenders lenders;
  private final Clock clock;
  private final Schedule schedule;
  private final Executor threads;

  /** Held for a whole rebalancing, so not the monitor, which writers take. */
  private final Object running = new Object();

  @GuardedBy("running")
  private long lastRun;

  @GuardedBy("running")
  private long lastDebt;

  @GuardedBy("this")
  private final Set<BudgetMember> busy = new LinkedHashSet<>();

  /** The sum of the idle members' {@link Activity#heldIdle}. */
  @GuardedBy("this")
  private long heldIdle;

  private volatile int busyCount;

  Rebalancer(Ledger ledger, Lenders lenders, Clock clock, Background background) {
    this.ledger = ledger;
    this.lenders = lenders;
    this.clock = clock;
    threads = background.prefetchThreads();
    schedule = background.newSchedule();
    schedule.assign(this);
  }

  int busyCount() {
    return busyCount;
  }

  /** Hears of a read or write. Only the first after a rebalancing does any work. */
  void noteUse(BudgetMember member) {
    Activity activity = member.activity;
    if (!activity.used) {
      activity.used = true;
      if (!activity.busy) {
        wake(member);
      }
    }
  }

  synchronized void remove(BudgetMember member) {
    busy.remove(member);
    busyCount = busy.size();
    setHeldIdle(member.activity, 0);
  }

  @Override
  public void tick() {}

  @Override
  public void ticksInDoubt() {}

  @Override
  public Progress step() {
    rebalanceIfDue();
    return Progress.DONE;
  }

  void rebalanceIfDue() {
    synchronized (running) {
      long now = clock.now();
      long elapsed = now - lastRun;
      if (elapsed >= PERIOD) {
        lastRun = now;
        rebalance(now, Math.pow(0.5, (double) elapsed / HALF_LIFE));
        collectOldDebts();
      }
    }
  }

  private void rebalance(long now, double fading) {
    List<BudgetMember> members = new ArrayList<>();
    for (BudgetMember member : busyMembers()) {
      if (review(member, now, fading) && !member.isFixed()) {
        members.add(member);
      }
    }
    double usualCost = usualCost(members);
    List<Demand> demands = members.stream().map(each -> demand(each, now, usualCost)).toList();
    long[] targets = Split.of(ledger.shared() - heldIdle(), demands);
    for (int i = 0; i < targets.length; i++) {
      members.get(i).setTarget(targets[i]);
    }
  }

  /** Fades what is known of the member, and returns whether it is still busy. */
  private boolean review(BudgetMember member, long now, double fading) {
    Activity activity = member.activity;
    Reuses reuses = member.advisor.reuses();
    if (reuses.fade(fading) || activity.lastReuse == Activity.JUST_WOKEN) {
      activity.lastReuse = now;
    } else if (now - activity.lastReuse >= MEMORY) {
      reuses.forget();
    }
    if (activity.used) {
      activity.used = false;
      activity.lastUse = now;
    } else if (now - activity.lastUse >= MEMORY) {
      putToRest(member);
      return false;
    }
    return true;
  }

  private static Demand demand(BudgetMember member, long now, double usualCost) {
    double cost = member.cost.nanos();
    long share = member.share();
    return new Demand(
        Math.min(member.floor(), share),
        Math.max(member.target(), share),
        member.advisor.reuses().steps(share),
        cost == 0 ? usualCost : cost,
        now - member.activity.lastReuse < MEMORY);
  }

  /** Returns the median cost of a miss, which stands in where loads are not timed. */
  private static double usualCost(List<BudgetMember> members) {
    double[] costs =
        members.stream()
            .mapToDouble(member -> member.cost.nanos())
            .filter(cost -> cost > 0)
            .sorted()
            .toArray();
    return costs.length == 0 ? 1 : costs[costs.length / 2];
  }

  /** A writer that ran out of memory or stack may have left its debt. Paying it runs hooks. */
  @GuardedBy("running")
  private void collectOldDebts() {
    long debt = Math.min(lastDebt, -ledger.free());
    lastDebt = -ledger.free();
    if (debt > 0) {
      threads.execute(() -> lenders.collect(debt, null));
    }
  }

  private void wake(BudgetMember member) {
    try {
      enlist(member);
      schedule.start();
    } catch (OutOfMemoryError e) {
      // So that its next use tries again.
      member.activity.used = false;
    }
  }

  private synchronized void enlist(BudgetMember member) {
    member.activity.lastReuse = Activity.JUST_WOKEN;
    busy.add(member);
    busyCount = busy.size();
    member.activity.busy = true;
    setHeldIdle(member.activity, 0);
  }

  private void putToRest(BudgetMember member) {
    synchronized (this) {
      member.activity.busy = false;
      if (busy.remove(member) && !member.isFixed()) {
        setHeldIdle(member.activity, Math.min(member.floor(), member.share()));
      }
      busyCount = busy.size();
    }
    // A use since the review found it busy. The next must not take that one for done.
    member.activity.used = false;
    member.setTarget(0);
  }

  @GuardedBy("this")
  private void setHeldIdle(Activity activity, long bytes) {
    heldIdle += bytes - activity.heldIdle;
    activity.heldIdle = bytes;
  }

  /** Floors fall as members join, so what was noted may be more than they can come to now. */
  private synchronized long heldIdle() {
    long floors = ledger.shared() - ledger.spare() + ledger.count() * ledger.defaultFloor();
    return Math.min(heldIdle, floors);
  }

  private synchronized List<BudgetMember> busyMembers() {
    return List.copyOf(busy);
  }
}
