package dev.larder.internal.budget;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The members that hold more than their targets, and that take turns to pay other members' debts.
 */
final class Lenders {
  /** The fraction by which all targets fall when they promise more than there is. */
  private static final int CUT = 32;

  /** A look at all members finds at least this fraction of the budget, so it is seldom needed. */
  private static final int WORTH_A_LOOK = 128;

  private final Ledger ledger;

  @GuardedBy("this")
  private final Set<BudgetMember> queue = new LinkedHashSet<>();

  Lenders(Ledger ledger) {
    this.ledger = ledger;
  }

  /** Queues the member if it has something to lend. It takes the monitor only if that is news. */
  void offer(BudgetMember member) {
    if (!member.queued && member.surplus() > 0) {
      enqueue(member);
    }
  }

  synchronized void remove(BudgetMember member) {
    queue.remove(member);
    member.queued = false;
  }

  /**
   * Shrinks members until they have given up this much, or the free room is no longer negative.
   *
   * @param debtor the one to spare, since it would give up the value that it has just stored
   */
  void collect(long debt, @Nullable BudgetMember debtor) {
    long left = debt;
    while (left > 0 && ledger.free() < 0) {
      BudgetMember lender = next(debtor);
      if (lender != null) {
        left -= lender.giveUp(Math.min(left, -ledger.free()), lender.target());
        offer(lender);
      } else if (!findLenders(debtor)) {
        collectBelowFloors(left, debtor);
        return;
      }
    }
  }

  private synchronized void enqueue(BudgetMember member) {
    try {
      // A closed member has no surplus, and leaves the queue after it has become so.
      if (member.surplus() > 0) {
        queue.add(member);
        member.queued = true;
      }
    } catch (OutOfMemoryError e) {
      // It is found when the queue runs empty.
    }
  }

  private synchronized @Nullable BudgetMember next(@Nullable BudgetMember debtor) {
    for (BudgetMember member : queue) {
      if (member != debtor) {
        remove(member);
        return member;
      }
    }
    return null;
  }

  /**
   * Refills the queue, and returns whether anyone is in it. Between two rebalancings the targets
   * can add up to more than the budget, through newcomers and large values. Then they all fall.
   */
  private boolean findLenders(@Nullable BudgetMember debtor) {
    List<BudgetMember> others =
        ledger.members().stream().filter(member -> member != debtor).toList();
    long surplus = surplusOf(others);
    boolean canCut = true;
    while (canCut && surplus <= ledger.total() / WORTH_A_LOOK) {
      canCut = false;
      for (BudgetMember member : others) {
        canCut |= member.cutTarget(CUT);
      }
      surplus = surplusOf(others);
    }
    others.forEach(this::offer);
    return surplus > 0;
  }

  private static long surplusOf(List<BudgetMember> members) {
    return members.stream().mapToLong(BudgetMember::surplus).sum();
  }

  /** For a value that needs nearly the whole budget. Minimums still hold. */
  private void collectBelowFloors(long debt, @Nullable BudgetMember debtor) {
    long left = debt;
    for (BudgetMember member : ledger.members()) {
      if (member != debtor) {
        left -= member.giveUp(Math.min(left, -ledger.free()), member.guarantee());
      }
    }
    if (debtor != null) {
      debtor.giveUp(Math.min(left, -ledger.free()), debtor.guarantee());
    }
  }
}
