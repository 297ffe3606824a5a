package dev.larder.internal.budget;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Who the members are, what room is free, and what the floors leave for the rest. */
final class Ledger {
  /** The default floors together take at most this fraction, however many members there are. */
  private static final int FLOORS = 32;

  private static final int FEWEST_FLOORS = 4;

  private final long total;
  private final AtomicLong free;

  @GuardedBy("this")
  private final Set<BudgetMember> members = new LinkedHashSet<>();

  /** The sizes that were set by hand. */
  @GuardedBy("this")
  private long fixed;

  /** The sum of the minimums that were asked for. */
  @GuardedBy("this")
  private double minimums;

  @GuardedBy("this")
  private int withoutMinimum;

  // These follow from the above, for writers to read without the monitor.
  private volatile int count;
  private volatile long shared;
  private volatile long spare;
  private volatile long defaultFloor;
  private volatile double minimumScale = 1;

  Ledger(long total) {
    this.total = total;
    free = new AtomicLong(total);
  }

  long total() {
    return total;
  }

  /** Returns the room in nobody's share, which is negative while a write has a debt to settle. */
  long free() {
    return free.get();
  }

  /** Takes as much of this as is free, and returns how much that was. */
  long takeUpTo(long bytes) {
    for (long left = free.get(); left > 0; left = free.get()) {
      long taken = Math.min(left, bytes);
      if (free.compareAndSet(left, left - taken)) {
        return taken;
      }
    }
    return 0;
  }

  /** Takes this much whether or not it is free, or for a negative number gives it back. */
  void take(long bytes) {
    free.addAndGet(-bytes);
  }

  int count() {
    return count;
  }

  /** Returns the budget less the sizes that were set by hand. */
  long shared() {
    return shared;
  }

  /** Returns what the minimums leave of {@link #shared}. */
  long spare() {
    return spare;
  }

  /** Returns the floor of a member that has no higher minimum. */
  long defaultFloor() {
    return defaultFloor;
  }

  /** Returns a minimum as it is honoured: caches that are named at run time can ask too much. */
  long honoured(long minimum) {
    double scale = minimumScale;
    return scale == 1 ? minimum : (long) (scale * (double) minimum);
  }

  synchronized List<BudgetMember> members() {
    return List.copyOf(members);
  }

  synchronized void add(BudgetMember member) {
    members.add(member);
    countMinimum(member, 1);
    derive();
  }

  synchronized void remove(BudgetMember member) {
    if (members.remove(member)) {
      forgetClaim(member);
      derive();
    }
  }

  /** Sets a size aside for the member, in place of its minimum or the size that it had before. */
  synchronized void fix(BudgetMember member, long size) {
    double othersMinimums = minimums - (member.isFixed() ? 0 : (double) member.minimum());
    long othersFixed = fixed - (member.isFixed() ? member.share() : 0);
    long most = Math.max(member.share(), total - othersFixed - (long) othersMinimums);
    if (size < 0 || size > most) {
      throw new IllegalArgumentException(
          "This cache shares the memory budget, which leaves it from 0 to "
              + most
              + " bytes, and not "
              + size
              + ". For more, give it a bound of its own in the settings.");
    }
    forgetClaim(member);
    fixed += size;
    derive();
  }

  @GuardedBy("this")
  private void forgetClaim(BudgetMember member) {
    if (member.isFixed()) {
      fixed -= member.share();
    } else {
      countMinimum(member, -1);
    }
  }

  @GuardedBy("this")
  private void countMinimum(BudgetMember member, int sign) {
    minimums += sign * (double) member.minimum();
    withoutMinimum += member.minimum() == 0 ? sign : 0;
  }

  @GuardedBy("this")
  private void derive() {
    count = members.size();
    shared = total - fixed;
    long forMinimums = withoutMinimum == 0 ? shared : shared - shared / FLOORS;
    minimumScale = minimums > (double) forMinimums ? (double) forMinimums / minimums : 1;
    spare = shared - Math.min(forMinimums, (long) minimums);
    // By powers of two, so that the floor seldom changes.
    long floors = Math.max(FEWEST_FLOORS, 2L * Integer.highestOneBit(Math.max(1, count - 1)));
    defaultFloor = Math.min(shared / FLOORS, spare) / floors;
  }
}
