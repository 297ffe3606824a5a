package dev.larder.spring.internal.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.internal.load.Fill;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * The right to replace one fresh entry, which a reload holds. It stores under that entry's key and
 * nowhere else.
 *
 * <p>The reload offers its source to the cache that its resolver gave, as {@code sync} does. So a
 * decorator changes the key and the value as for any call, and the key is compared where it arrives
 * at the adapter. From there the steps are those of any {@link Miss}.
 */
public final class Renewal {

  /** Says that a reload has come to another key or cache than the entry's, or to none. */
  public static final class StrayException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Makes the exception. */
    public StrayException() {
      super("The key, cache or condition of a reload differs from the entry's", null, false, false);
    }
  }

  private final CacheAdapter adapter;
  private final Object key;
  private final Fill<Object> fill;

  /** Set while the source is on its way through a decorator. Only that thread reads it. */
  private boolean expected;

  /** The running attempt, once it has arrived. Retrying advice makes one after another. */
  private volatile @Nullable Miss miss;

  Renewal(CacheAdapter adapter, Object key, Fill<Object> fill) {
    this.adapter = adapter;
    this.key = key;
    this.fill = fill;
  }

  /** Returns the cache that has the entry. */
  public CacheAdapter cache() {
    return adapter;
  }

  /**
   * Returns the new value, from the shared tier or from the source, having stored it.
   *
   * @param resolved the entry's cache, or a decorator around it
   * @throws StrayException unless the key leads to the entry. The source has not run then
   */
  public @Nullable Object load(Cache resolved, Object asked, Callable<@Nullable Object> source) {
    Callable<@Nullable Object> checked =
        () -> {
          requireArrived();
          return source.call();
        };
    return offer(() -> resolved.get(asked, checked));
  }

  /** As {@link #load}, for a source that does not block. */
  public CompletableFuture<@Nullable Object> loadAsync(
      Cache resolved, Object asked, Supplier<CompletableFuture<@Nullable Object>> source) {
    Supplier<CompletableFuture<@Nullable Object>> checked =
        () -> {
          requireArrived();
          return source.get();
        };
    return offer(() -> resolved.retrieve(asked, checked));
  }

  /** Says, from inside the source, that its value must not be stored. That ends the entry. */
  public void reject() {
    requireArrived().reject();
  }

  /** Runs a part of the source that comes after it has returned, as a subscription does. */
  public <T extends @Nullable Object> T resume(Supplier<T> part) {
    return adapter.relay.renewing.during(this, part);
  }

  /** Tells whether the reload's key has led to the entry. */
  public boolean hasArrived() {
    return miss != null;
  }

  /** Ends a reload that has arrived with the source's failure. */
  public void fail(Throwable failure) {
    requireArrived().fail(failure, false);
  }

  /** Ends a reload that has strayed, and counts it as failed. The entry stays. */
  public void refuse(Throwable cause) {
    if (!hasArrived()) {
      fill.beginCall(fill.now()).end(cause);
    }
    end();
  }

  /** Ends the reload. A value that is not stored by now was rolled back, or never came. */
  public void end() {
    Miss attempt = miss;
    if (attempt != null) {
      attempt.end();
    }
    // A reload that is run inline, as in a test, can still be inside its reader's transaction.
    Isolation isolation = adapter.isolation(key);
    (isolation == null ? Isolation.NONE : isolation).whenDue().execute(fill::abandon);
  }

  boolean isOf(Object other) {
    return key.equals(other);
  }

  /** Tells, once, that a loader which the adapter is given now is the reload's own. */
  boolean takeExpected() {
    boolean was = expected;
    expected = false;
    return was;
  }

  @Nullable Object run(Object arrived, Callable<?> source, EntryRules rules) throws Exception {
    rules.expectResult();
    Miss attempt = arrive(arrived).ruledBy(rules);
    ValueWrapper found = attempt.lookFurther();
    return found != null ? found.get() : attempt.run(() -> ifStillOf(arrived, source.call()));
  }

  /** Waits for the shared tier, since only this thread has the context that the source needs. */
  CompletableFuture<@Nullable Object> runAsync(
      Object arrived, Supplier<CompletableFuture<?>> source, EntryRules rules) {
    rules.expectResult();
    Miss attempt = arrive(arrived).ruledBy(rules);
    ValueWrapper found = attempt.lookFurther();
    return found != null
        ? completedFuture(found.get())
        : attempt.runAsync(() -> source.get().thenApply(value -> ifStillOf(arrived, value)));
  }

  private <T extends @Nullable Object> T offer(Supplier<T> call) {
    miss = null;
    expected = true;
    T result = resume(call);
    // A decorator may have answered by itself.
    requireArrived();
    return result;
  }

  Miss arrive(Object arrived) {
    Isolation isolation = isOf(arrived) ? adapter.isolation(key) : null;
    if (isolation == null) {
      throw new StrayException();
    }
    Miss attempt = adapter.misses.of(key, fill, isolation);
    miss = attempt;
    return attempt;
  }

  private Miss requireArrived() {
    Miss attempt = miss;
    if (attempt == null) {
      throw new StrayException();
    }
    return attempt;
  }

  /** The key can be an argument, which its owner is free to change once it has had its hit. */
  private @Nullable Object ifStillOf(Object arrived, @Nullable Object value) {
    if (!isOf(arrived)) {
      throw new StrayException();
    }
    return value;
  }
}
