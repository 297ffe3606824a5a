package dev.larder.spring.internal.call;

import dev.larder.internal.load.SourceCall;
import dev.larder.spring.internal.cache.FillingCache;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * The caches that one call without {@code sync} may fill, and what they offer if its method fails
 * or is overdue.
 *
 * <p>A value that stands in must never pass through Spring, which would store it as a fresh one. So
 * the failure travels through Spring, and is exchanged for that value on the way out.
 */
final class Fillings {

  /** One cache of one {@code @Cacheable}. */
  private record Filling(FillingCache cache, InterceptedCall.KeyedOperation annotation) {}

  private final List<Filling> all = new ArrayList<>(0);
  private volatile @Nullable ValueWrapper standIn;

  void add(FillingCache cache, InterceptedCall.KeyedOperation annotation) {
    all.add(new Filling(cache, annotation));
  }

  /** Claims the keys that Spring has not looked up, so that its puts there are fills too. */
  void claimUnasked() {
    for (Filling filling : all) {
      Object key = filling.cache().hasMissed() ? null : filling.annotation().keyIfCached();
      if (key != null) {
        filling.cache().expectPut(key);
      }
    }
  }

  boolean anyMissed() {
    for (Filling filling : all) {
      if (filling.cache().hasMissed()) {
        return true;
      }
    }
    return false;
  }

  boolean anyGuarded() {
    for (Filling filling : all) {
      if (filling.cache().isGuarded()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Begins a run of the method.
   *
   * @param begun whether it is timed from the lookup, as a publisher's first subscription is
   * @param mayRetry whether another run can follow a failure
   */
  MethodRun start(boolean begun, boolean mayRetry) {
    List<SourceCall> calls = new ArrayList<>(all.size());
    for (Filling filling : all) {
      SourceCall call = filling.cache().startLoad(begun);
      if (call != null) {
        calls.add(0, call);
      }
    }
    return new MethodRun(calls, failure -> fail(failure, mayRetry));
  }

  /** Returns what stands in for the method's latest failure, if anything. */
  @Nullable ValueWrapper standIn() {
    return standIn;
  }

  /** Ends a caller's wait for Spring's result: with that result, a stand-in or a timeout. */
  @SuppressWarnings("FutureReturnValueIgnored") // The waiter has the outcome.
  void guard(CompletableFuture<?> result, CompletableFuture<@Nullable Object> waiter) {
    result.whenComplete(
        (value, failure) -> {
          ValueWrapper stale = standIn;
          if (failure != null && stale == null) {
            waiter.completeExceptionally(failure);
          } else {
            waiter.complete(failure == null || stale == null ? value : stale.get());
          }
        });
    all.forEach(filling -> filling.cache().limit(waiter));
  }

  void endTurns() {
    all.forEach(filling -> filling.cache().endTurns());
  }

  void endMisses() {
    all.forEach(filling -> filling.cache().endMisses());
  }

  /** Every cache hears of the failure. As with a hit, the first that has a value wins. */
  private void fail(Throwable failure, boolean mayRetry) {
    ValueWrapper first = null;
    for (Filling filling : all) {
      ValueWrapper stale = filling.cache().fail(failure, mayRetry);
      first = first == null ? stale : first;
    }
    standIn = first;
  }
}
