package dev.larder.spring.internal.cache;

import dev.larder.internal.load.Fill;
import dev.larder.spring.internal.cache.SharedTier.Lookup;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;
import reactor.core.scheduler.Schedulers;

/**
 * One local miss whose caller fetches the value itself: first {@link #lookFurther}, then, if that
 * finds nothing, the source and {@link #fill}. It may be abandoned at any point.
 */
final class Miss {
  private static final long BRIEF_WAIT_MILLIS = 1_000;

  private final Object key;
  private final Fill<Object> fill;
  private final ReadThrough readThrough;
  private final Executor whenDue;

  private volatile @Nullable Lookup lookup;

  /** Set if the removal hook may still be writing to the source. What is read there is not kept. */
  private volatile boolean aheadOfHook;

  /** Makes a miss whose value is stored when {@code whenDue} says: at once, or at a commit. */
  Miss(Object key, Fill<Object> fill, ReadThrough readThrough, Executor whenDue) {
    this.key = key;
    this.fill = fill;
    this.readThrough = readThrough;
    this.whenDue = whenDue;
  }

  /** Waits for the key's removal hook, then returns what the shared tier has, or null. */
  @Nullable ValueWrapper lookFurther() {
    try {
      fill.awaitRemovalHook();
    } catch (InterruptedException e) {
      aheadOfHook = true;
      Thread.currentThread().interrupt();
      return null;
    }
    SharedTier tier = readThrough.tier();
    return tier == null ? null : take(tier.lookup(key));
  }

  /** As {@link #lookFurther}, without blocking. Null if it is already clear that nothing comes. */
  @Nullable CompletableFuture<@Nullable ValueWrapper> lookFurtherAsync() {
    CompletableFuture<?> hookDone = fill.whenRemovalHookDone();
    SharedTier tier = readThrough.tier();
    if (tier == null) {
      return hookDone.isDone() ? null : hookDone.thenApply(done -> null);
    }
    CompletableFuture<@Nullable ValueWrapper> found =
        hookDone.thenCompose(done -> tier.lookupAsync(key)).thenApply(this::take);
    // Spring looks in a method's further caches only after a miss that is known at once.
    return found.isDone() && found.join() == null ? null : found;
  }

  /**
   * As {@link #lookFurther}, for an asynchronous caller that cannot take a late miss. It waits for
   * the hook for a second at most. On an event loop it waits for nothing, and skips the tier.
   */
  @Nullable ValueWrapper lookFurtherBriefly() {
    // Spring retrieves for such a caller only if Reactor is present.
    boolean mayBlock = !Schedulers.isInNonBlockingThread();
    aheadOfHook = !awaitRemovalHook(mayBlock ? BRIEF_WAIT_MILLIS : 0);
    SharedTier tier = readThrough.tier();
    return tier == null || aheadOfHook || !mayBlock ? null : take(tier.lookup(key));
  }

  private boolean awaitRemovalHook(long millis) {
    try {
      fill.whenRemovalHookDone().get(millis, TimeUnit.MILLISECONDS);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  /** Stores what the source gave, unless the key has changed since the miss. */
  void fill(@Nullable Object result) {
    Object value = ReadThrough.plain(result);
    if (aheadOfHook) {
      fill.abandon();
    } else {
      whenDue.execute(readThrough.keeps(value) ? () -> store(value) : fill::completeEmpty);
    }
  }

  private void store(@Nullable Object value) {
    Lookup asked = lookup;
    Duration ttl = readThrough.sharedTtl(key, value, asked);
    if (fill.complete(value, ttl) && asked != null && ttl != null) {
      asked.fill(value, ttl);
    }
  }

  private @Nullable ValueWrapper take(Lookup answer) {
    if (!readThrough.answers(answer)) {
      lookup = answer;
      return null;
    }
    Object value = answer.value();
    fill.complete(value, answer.ttlLeft());
    return new SimpleValueWrapper(value);
  }
}
