package dev.larder.internal.load;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.Claim;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.Handles;
import dev.larder.internal.support.Task;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The state of a {@link Fill}, whose work {@link Fills} does. A {@link Load} adds waiters to it.
 */
sealed class ClaimedFill<K, V> implements Fill<V> permits Load, Refresh {
  private static final VarHandle OFFERED =
      Handles.field(MethodHandles.lookup(), "offered", Object.class);

  final K key;
  final int hash;
  private final Tags tags;

  // Written under the lock.

  /** Null if the fill never had a claim, or has given it back. */
  @Nullable Claim<K, Load<K, V>> claim;

  /** The claim's instance of the key, which the claim itself holds only weakly. */
  @Nullable K claimedKey;

  long began;

  /** Where the evictions by tag stood when the fetch began. */
  long tagMark;

  final Fills<K, V> fills;

  /** The value that was offered last, or this object before the first. */
  @SuppressWarnings("UnusedVariable") // through OFFERED
  private @Nullable Object offered = this;

  ClaimedFill(Fills<K, V> fills, K key) {
    this.fills = fills;
    this.key = key;
    hash = EntryTable.hash(key);
    tags = fills.tagsFor(key);
  }

  @Override
  public final void awaitRemovalHook() throws InterruptedException {
    Task<Void> hooks = fills.runRemovalHooks(this);
    if (hooks != null) {
      hooks.await(Clock.NEVER);
    }
  }

  @Override
  public final CompletableFuture<?> whenRemovalHookDone() {
    return fills.whenRemovalHooksDone(this);
  }

  @Override
  public final long began() {
    return began;
  }

  @Override
  public final long now() {
    return fills.now();
  }

  @Override
  public final boolean isValid() {
    return fills.isValid(this, tags);
  }

  @Override
  public final boolean isValidWith(Tags more) {
    return fills.isValid(this, tags.plus(more));
  }

  @Override
  public final Tags tags() {
    return tags;
  }

  @Override
  public final boolean isLate() {
    return fills.isLate(this);
  }

  @Override
  public final void keepStale(@Nullable V value, Duration ttlLeft, Tags all) {
    fills.keepStale(this, value, ttlLeft, all);
  }

  @Override
  public final boolean isRefresh() {
    return this instanceof Refresh;
  }

  @Override
  public final SourceCall beginCall(long since) {
    return fills.beginCall(since, isRefresh());
  }

  @Override
  public final Entry<?, V> timeOut() {
    return fills.timeOut(this);
  }

  @Override
  public final <T extends @Nullable Object> CompletableFuture<T> limit(
      CompletableFuture<T> waiter, Function<@Nullable V, T> adapt) {
    return fills.limit(this, waiter, adapt);
  }

  @Override
  public final boolean complete(@Nullable V value, @Nullable Duration exactTtl, Tags more) {
    return mayOffer(value) && fills.complete(this, value, exactTtl, tags.plus(more));
  }

  @Override
  public final boolean completeWithCopy(
      @Nullable V value, Duration ttlLeft, @Nullable Duration ttl, Tags all) {
    return mayOffer(value) && fills.completeWithCopy(this, value, ttlLeft, ttl, all);
  }

  @Override
  public final void completeEmpty() {
    fills.end(this, true);
  }

  @Override
  public final @Nullable Entry<?, V> fail(Throwable failure) {
    return fills.fail(this, failure, false);
  }

  @Override
  public final @Nullable Entry<?, V> failAttempt(Throwable failure) {
    return fills.fail(this, failure, true);
  }

  @Override
  public final void abandon() {
    fills.end(this, false);
  }

  /** Returns the claim, unless a value that was fetched later has been stored. Needs the lock. */
  final @Nullable Claim<K, Load<K, V>> usableClaim() {
    return claim == null || claim.hasOvertaken(began) ? null : claim;
  }

  /** Tells whether the fetch has begun, which a queued prefetch's has not. Needs the lock. */
  boolean hasBegun() {
    return true;
  }

  /** Hears, before any user code runs on it, of a value, and returns whether to offer it. */
  boolean mayOffer(@Nullable V value) {
    // A publisher that is subscribed to again brings its value again. Hooks hear of it once.
    return OFFERED.getAndSet(this, value) != value;
  }

  /** Hears under the lock of the value to be stored, and returns whether a caller gets it too. */
  boolean deliver(Offer<K, V> offer) {
    return true;
  }

  /** Hears under the lock that no eviction by tag has outdated the value. */
  void provedCurrent() {}

  /** Hears under the lock that the fill has given its claim back. */
  void ended() {}

  /** Hears that the lock is released at the fill's end, before the hooks run. */
  void wakeWaiters() {}
}
