package dev.larder.internal.budget;

import dev.larder.internal.support.Background;
import dev.larder.internal.support.Clock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A number of bytes that caches share. The package's description explains how. */
public final class MemoryBudget {
  private final Ledger ledger;
  private final Lenders lenders;
  private final Rebalancer rebalancer;

  /**
   * Makes a budget that is rebalanced on these threads for as long as they run.
   *
   * @param timeSource null for the system's clock
   */
  public MemoryBudget(long bytes, Background background, @Nullable LongSupplier timeSource) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("A memory budget must be above zero, but is " + bytes);
    }
    ledger = new Ledger(bytes);
    lenders = new Lenders(ledger);
    rebalancer = new Rebalancer(ledger, lenders, new Clock(timeSource), background);
  }

  /** Returns a place for a cache that others cannot shrink below this many bytes. */
  public BudgetMember newMember(long minBytes) {
    return new BudgetMember(ledger, lenders, rebalancer, minBytes);
  }

  public long bytes() {
    return ledger.total();
  }

  /** Returns the sum of the members' shares. */
  public long used() {
    return ledger.total() - Math.max(0, ledger.free());
  }

  public int members() {
    return ledger.count();
  }

  /** Does now, on this thread, what the background does each tick: sets the targets if due. */
  public void maintain() {
    rebalancer.rebalanceIfDue();
  }
}
