package dev.larder.spring.internal.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.SourceCall;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * What follows when a key is not in memory. Every miss takes the same steps, under the engine's
 * claim on the key, so that nothing is stored if the key changes meanwhile:
 *
 * <ol>
 *   <li>Wait for the key's removal hook, which may be writing to the source.
 *   <li>Ask the shared tier, if there is one.
 *   <li>Run the source, which counts as a load.
 *   <li>Store its value, when the caller's transaction allows.
 * </ol>
 *
 * <p>A caller who brings a loader, as {@code sync = true} does, has them run by {@link #load}.
 * Without {@code sync}, Spring runs the method between a get and a put, which become {@link
 * #lookFurther} and {@link #fill}.
 */
final class Miss {
  private final Object key;
  private final Fill<Object> fill;
  private final Tiers tiers;
  private final Executor whenDue;
  private final boolean alone;

  /** Null without a shared tier. */
  private final @Nullable TierVisit visit;

  // Not volatile: the steps follow each other, and change threads only through a future or a
  // signal.

  /** When the last step before the source ended, by the cache's clock. */
  private long lookedUntil;

  /** Set if the removal hook may still be writing to the source. What is read there is not kept. */
  private boolean aheadOfHook;

  private EntryRules rules = EntryRules.NONE;
  private boolean answered;
  private boolean rejected;

  Miss(Object key, Fill<Object> fill, Tiers tiers, Isolation isolation) {
    this.key = key;
    this.fill = fill;
    this.tiers = tiers;
    this.whenDue = isolation.whenDue();
    this.alone = isolation.alone();
    this.visit = tiers.visit(key, fill);
    this.lookedUntil = fill.began();
  }

  /** Has the source's value stored by these rules. */
  Miss ruledBy(EntryRules rules) {
    this.rules = rules;
    return this;
  }

  /** Takes the steps as the engine's loader, for which the engine has awaited the hook. */
  @Nullable Object load(Callable<?> source) throws Exception {
    ValueWrapper found = askTier(!alone);
    return found != null ? found.get() : run(source);
  }

  /** Runs the source, stores its value and returns it. */
  @Nullable Object run(Callable<?> source) throws Exception {
    SourceCall call = sinceLookup();
    Object result;
    try {
      result = source.call();
    } catch (Throwable failure) {
      call.end(Failures.unwrap(failure));
      tellTier(failure);
      throw failure;
    }
    call.end(null);
    return fill(result);
  }

  /** As {@link #load}, without blocking. The source must not throw. */
  CompletableFuture<@Nullable Object> loadAsync(Supplier<CompletableFuture<?>> source) {
    return askTierAsync(!alone)
        .thenCompose(found -> found != null ? completedFuture(found.get()) : runAsync(source));
  }

  /** As {@link #run}, for a source that does not block, and must not throw. */
  CompletableFuture<@Nullable Object> runAsync(Supplier<CompletableFuture<?>> source) {
    SourceCall call = sinceLookup();
    CompletableFuture<?> running = source.get();
    call.leaveThread();
    return running
        .whenComplete(
            (result, failure) -> call.end(failure == null ? null : Failures.unwrap(failure)))
        .whenComplete((result, failure) -> tellTier(failure))
        .thenApply(this::fill);
  }

  /** Waits for the key's removal hook, then returns what the shared tier has, or null. */
  @Nullable ValueWrapper lookFurther() {
    return awaitHook() ? askTier(false) : null;
  }

  /**
   * Waits for the key's removal hook. After an interrupt it returns false, and nothing is stored.
   */
  boolean awaitHook() {
    try {
      fill.awaitRemovalHook();
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      aheadOfHook = true;
      return false;
    }
  }

  /** Returns the dealings with the shared tier, for a batch to make with its others. */
  @Nullable TierVisit visit() {
    return visit;
  }

  /** As {@link #lookFurther}, without blocking. Null if it is already clear that nothing comes. */
  @Nullable CompletableFuture<@Nullable ValueWrapper> lookFurtherAsync() {
    CompletableFuture<@Nullable ValueWrapper> found =
        fill.whenRemovalHookDone().thenCompose(done -> askTierAsync(false));
    // Spring looks in a method's further caches only after a miss that is known at once.
    return found.isDone() && found.join() == null ? null : found;
  }

  /** As {@link #lookFurther}, but gives up on the hook after this long. With 0 it never waits. */
  @Nullable ValueWrapper lookFurtherWithin(long millis) {
    try {
      fill.whenRemovalHookDone().get(millis, TimeUnit.MILLISECONDS);
      return millis == 0 ? null : askTier(false);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      // The source is read all the same.
    }
    aheadOfHook = true;
    return null;
  }

  /** Times a run of the source that begins now. */
  SourceCall startLoad() {
    return fill.beginCall(fill.now());
  }

  /** Times a run of the source that began as soon as the lookup had ended. */
  SourceCall sinceLookup() {
    return fill.beginCall(lookedUntil);
  }

  /** Stores what the source gave, unless the key has changed since the miss, and returns it. */
  @Nullable Object fill(@Nullable Object result) {
    Object value = Tiers.plain(result);
    if (aheadOfHook) {
      fill.abandon();
    } else if (!rejected) {
      EntryOptions options = tiers.optionsOf(value, rules);
      if (options == null) {
        reject();
        return value;
      }
      answered = true;
      storeWhenDue(() -> tiers.store(key, value, options, fill, visit));
    }
    return value;
  }

  /** Hears that the source's value is not to be stored, which ends the key's older one. */
  void reject() {
    answered = true;
    rejected = true;
    storeWhenDue(() -> tiers.storeNothing(fill, visit));
  }

  /**
   * Hears that the source has failed, and returns the expired entry that stands in, if any.
   *
   * @param mayRetry whether a value can still come, as from a second subscription
   */
  @Nullable Entry<?, Object> fail(Throwable failure, boolean mayRetry) {
    tellTier(failure);
    return mayRetry ? fill.failAttempt(failure) : fill.fail(failure);
  }

  /** Ends a caller's wait after the load timeout, as {@link Fill#limit} does. */
  @SuppressWarnings("FutureReturnValueIgnored") // It is the same future.
  void limit(
      CompletableFuture<@Nullable Object> waiter,
      Function<@Nullable Object, @Nullable Object> adapt) {
    fill.limit(waiter, adapt);
  }

  /** Lets go the callers who wait for this one. Its value may still be waiting for a commit. */
  void endTurn() {
    fill.endTurn();
  }

  /** Tells whether a value has come, from the shared tier or from the source. */
  boolean isAnswered() {
    return answered;
  }

  /** Gives the claim back, unless a value has come. That may still be waiting for a commit. */
  void end() {
    if (!answered) {
      if (visit != null) {
        visit.end();
      }
      fill.abandon();
    }
  }

  private void storeWhenDue(Runnable store) {
    whenDue.execute(store);
    if (visit != null) {
      visit.sourceAnswered();
    }
  }

  private @Nullable ValueWrapper askTier(boolean sync) {
    return visit == null ? null : take(visit.ask(sync));
  }

  private CompletableFuture<@Nullable ValueWrapper> askTierAsync(boolean sync) {
    return visit == null ? completedFuture(null) : visit.askAsync(sync).thenApply(this::take);
  }

  /** Hears what the shared tier gave, and returns it. */
  @Nullable ValueWrapper take(@Nullable ValueWrapper found) {
    answered = found != null;
    lookedUntil = fill.now();
    return found;
  }

  /** Every failure of the source must come here before it reaches the fill. */
  void tellTier(@Nullable Throwable failure) {
    if (visit != null && failure != null) {
      visit.sourceFailed(failure);
    }
  }
}
