package dev.larder.internal.load;

import dev.larder.LoadTimeoutException;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.store.Claim;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Locking;
import dev.larder.internal.support.Alarms;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.Task;
import dev.larder.internal.support.Trouble;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Limits how long callers wait for a load. A load that has run for that long is <em>overdue</em>:
 * its waiters leave, and the next caller starts another. Nothing is interrupted or cancelled, and
 * the load keeps its claim, so a source that is merely slow still fills the cache.
 */
public final class Timeouts<K, V> {
  private final long limit;
  private final Locking locking;
  private final Claims<K, Load<K, V>> claims;
  private final Fallbacks<K, V> fallbacks;
  private final Clock clock;
  private final Alarms alarms;
  private final Counters counters;
  private final FailureLog log;

  /** Makes the piece for a limit in nanoseconds, which may be {@link Clock#NEVER}. */
  public Timeouts(
      long limit,
      Locking locking,
      Claims<K, Load<K, V>> claims,
      Fallbacks<K, V> fallbacks,
      Clock clock,
      Alarms alarms,
      Counters counters,
      FailureLog log) {
    this.limit = limit;
    this.locking = locking;
    this.claims = claims;
    this.fallbacks = fallbacks;
    this.clock = clock;
    this.alarms = alarms;
    this.counters = counters;
    this.log = log;
  }

  boolean isOverdue(ClaimedFill<K, V> fill, long now) {
    return fill.hasBegun() && now >= Clock.plus(fill.began, limit);
  }

  /** Keeps later callers from joining the key's load, if that is overdue. Needs the lock. */
  void retireIfOverdue(K key, int hash, long now) {
    Claim<K, Load<K, V>> claim = limit == Clock.NEVER ? null : claims.find(key, hash);
    Load<K, V> load = claim == null ? null : claim.load();
    if (load != null && isOverdue(load, now)) {
      retire(load);
      fallbacks.noteOverdue(load);
    }
  }

  /** Waits for the load until it ends, is overdue, or turns out to be waiting for this thread. */
  Task.Wait await(Load<K, V> load) throws InterruptedException {
    return load.task.hasEnded() ? Task.Wait.TASK_ENDED : load.task.await(timeLeft(load));
  }

  /** Returns the entry for a caller who has waited in vain, or throws for lack of one. */
  Entry<K, V> giveUp(ClaimedFill<K, V> fill) {
    Entry<K, V> entry =
        locking.call(
            () -> {
              countTimeout(fill);
              return fallbacks.afterTimeout(fill);
            });
    if (entry == null) {
      throw exception();
    }
    return entry;
  }

  /** As {@link #giveUp}, for a caller that no other value can serve. */
  LoadTimeoutException giveUpWithNothing(ClaimedFill<K, V> fill) {
    locking.run(() -> countTimeout(fill));
    return exception();
  }

  /** Ends one caller's future as {@link #giveUp} says, should the fill become overdue first. */
  <T extends @Nullable Object> CompletableFuture<T> limit(
      ClaimedFill<K, V> fill, CompletableFuture<T> waiter, Function<@Nullable V, T> adapt) {
    return waiter.isDone() ? waiter : limit(timeLeft(fill), fill, waiter, adapt);
  }

  /** As {@link #limit}, for a caller whose wait begins only now. */
  <T extends @Nullable Object> CompletableFuture<T> limitFromNow(
      ClaimedFill<K, V> fill, CompletableFuture<T> waiter, Function<@Nullable V, T> adapt) {
    return waiter.isDone() ? waiter : limit(limit, fill, waiter, adapt);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the callback cannot fail
  private <T extends @Nullable Object> CompletableFuture<T> limit(
      long nanos,
      ClaimedFill<K, V> fill,
      CompletableFuture<T> waiter,
      Function<@Nullable V, T> adapt) {
    if (limit != Clock.NEVER) {
      Future<?> alarm = alarms.set(nanos, () -> timeOut(fill, waiter, adapt));
      waiter.whenComplete((value, failure) -> alarm.cancel(false));
    }
    return waiter;
  }

  private <T extends @Nullable Object> void timeOut(
      ClaimedFill<K, V> fill, CompletableFuture<T> waiter, Function<@Nullable V, T> adapt) {
    try {
      if (!waiter.isDone()) {
        waiter.complete(adapt.apply(giveUp(fill).value()));
      }
    } catch (RuntimeException | Error e) {
      waiter.completeExceptionally(e);
    }
  }

  private long timeLeft(ClaimedFill<K, V> fill) {
    if (limit == Clock.NEVER) {
      return limit;
    }
    return locking.call(() -> fill.hasBegun() ? limit - (clock.now() - fill.began) : limit);
  }

  private void countTimeout(ClaimedFill<K, V> fill) {
    if (fill instanceof Load<K, V> load && load.hasBegun()) {
      retire(load);
    }
    counters.countTimeout();
    log.note(Trouble.OVERDUE_LOADS, null);
  }

  private void retire(Load<K, V> load) {
    if (load.claim != null) {
      claims.detach(load.claim, load);
    }
  }

  private LoadTimeoutException exception() {
    String millis = Duration.ofNanos(limit).toMillis() + " ms";
    return new LoadTimeoutException(
        log.describe("no value came within its load-timeout of " + millis));
  }
}
