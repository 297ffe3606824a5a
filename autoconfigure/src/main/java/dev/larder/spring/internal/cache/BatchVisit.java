package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.LoadTimeoutException;
import dev.larder.spring.internal.cache.SharedTier.Bid;
import dev.larder.spring.internal.cache.SharedTier.Lookup;
import dev.larder.spring.internal.cache.SharedTier.Verdict;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The {@link TierVisit}s of a batch, made together: one lookup of all keys, and one bid for those
 * that are missing. It ends each errand that the tier answers.
 *
 * <p>Unlike a single key it bids only once. With a second bid, two instances could each hold a key
 * that the other waits for.
 */
final class BatchVisit {
  private final SharedTier tier;
  private final List<Errand> errands;
  private final boolean refresh;
  private final boolean sync;

  private BatchVisit(SharedTier tier, List<Errand> errands, boolean refresh, boolean sync) {
    this.tier = tier;
    this.errands = errands;
    this.refresh = refresh;
    this.sync = sync;
  }

  /**
   * Returns the visit of those errands that use the cache, or null if there is nothing to ask.
   *
   * @param sync whether the caller may wait for another instance's load
   */
  static @Nullable BatchVisit of(List<Errand> all, boolean sync) {
    List<Errand> errands = new ArrayList<>(0);
    for (Errand errand : all) {
      Miss miss = errand.miss();
      if (miss != null && miss.visit() != null) {
        errands.add(errand);
      }
    }
    if (errands.isEmpty()) {
      return null;
    }
    TierVisit first = visitOf(errands.get(0));
    return new BatchVisit(first.tier(), errands, first.isRefresh(), sync);
  }

  void ask() {
    take(errands, tier.lookupAll(keysOf(errands), refresh));
    List<Errand> again = new ArrayList<>();
    bid()
        .forEach(
            (errand, bid) -> {
              Verdict verdict = bid.await();
              if (verdict == Verdict.LOOK_AGAIN) {
                again.add(errand);
              } else if (verdict == Verdict.TAKEN) {
                giveWay(errand);
              }
            });
    if (!again.isEmpty()) {
      take(again, tier.lookupAll(keysOf(again), refresh));
    }
  }

  /**
   * As {@link #ask}, without blocking, and not for a refresh. After a wait in vain the source is
   * called, as in {@link TierVisit#askAsync}.
   *
   * @param steps runs each step that ends errands
   */
  CompletableFuture<?> askAsync(Executor steps) {
    return lookUpAsync(errands, steps)
        .thenCompose(
            done -> {
              Map<Errand, CompletableFuture<Verdict>> verdicts = new LinkedHashMap<>();
              bid().forEach((errand, bid) -> verdicts.put(errand, bid.awaitAsync()));
              return BatchRun.allOf(verdicts.values())
                  .thenCompose(
                      decided -> {
                        verdicts.values().removeIf(each -> each.join() != Verdict.LOOK_AGAIN);
                        return lookUpAsync(List.copyOf(verdicts.keySet()), steps);
                      });
            });
  }

  private CompletableFuture<@Nullable Void> lookUpAsync(List<Errand> some, Executor steps) {
    return some.isEmpty()
        ? completedFuture(null)
        : tier.lookupAllAsync(keysOf(some)).thenAcceptAsync(found -> take(some, found), steps);
  }

  private static void take(List<Errand> some, List<Lookup> answers) {
    for (int i = 0; i < some.size(); i++) {
      some.get(i).take(visitOf(some.get(i)).take(answers.get(i)));
    }
  }

  private Map<Errand, Bid> bid() {
    List<Errand> bidders =
        errands.stream()
            .filter(errand -> !errand.outcome.isDone() && visitOf(errand).beginBid(sync))
            .toList();
    Map<Errand, Bid> made = new LinkedHashMap<>();
    if (!bidders.isEmpty()) {
      List<@Nullable Bid> bids =
          TierVisit.bidAll(bidders.stream().map(BatchVisit::visitOf).toList());
      for (int i = 0; i < bidders.size(); i++) {
        Bid bid = bids.get(i);
        if (bid != null) {
          made.put(bidders.get(i), bid);
        }
      }
    }
    return made;
  }

  private static void giveWay(Errand errand) {
    try {
      errand.take(visitOf(errand).giveWay());
    } catch (LoadTimeoutException e) {
      errand.fail(e);
    }
  }

  private static List<Object> keysOf(List<Errand> some) {
    return some.stream().map(errand -> errand.item.places().get(0).key()).toList();
  }

  private static TierVisit visitOf(Errand errand) {
    return requireNonNull(requireNonNull(errand.miss()).visit());
  }
}
