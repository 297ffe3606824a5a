package dev.larder.internal.load;

import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.store.Claim;
import dev.larder.internal.support.Handles;
import dev.larder.internal.support.Task;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The state of a {@link Fill}, whose work {@link Fills} does. A {@link Load} adds waiters to it.
 */
sealed class ClaimedFill<K, V> implements Fill<V> permits Load {
  private static final VarHandle OFFERED =
      Handles.field(MethodHandles.lookup(), "offered", Object.class);

  final K key;
  final int hash;

  // Written under the lock.

  /** Null if the fill never had a claim, or has given it back. */
  @Nullable Claim<K, Load<K, V>> claim;

  /** The claim's instance of the key, which the claim itself holds only weakly. */
  @Nullable K claimedKey;

  long began;

  private final Fills<K, V> fills;

  /** The value that was offered last, or this object before the first. */
  @SuppressWarnings("UnusedVariable") // through OFFERED
  private @Nullable Object offered = this;

  ClaimedFill(Fills<K, V> fills, K key) {
    this.fills = fills;
    this.key = key;
    hash = EntryTable.hash(key);
  }

  @Override
  public final void awaitRemovalHook() throws InterruptedException {
    Task<Void> hooks = fills.runRemovalHooks(this);
    if (hooks != null) {
      hooks.await();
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
    return fills.isValid(this);
  }

  @Override
  public final void countLoad(long nanos, boolean succeeded) {
    fills.countLoad(nanos, succeeded);
  }

  @Override
  public boolean complete(@Nullable V value, @Nullable Duration exactTtl) {
    // A publisher that is subscribed to again brings its value again. Hooks hear of it once.
    return OFFERED.getAndSet(this, value) != value && fills.complete(this, value, exactTtl);
  }

  @Override
  public final void completeEmpty() {
    fills.end(this, true);
  }

  @Override
  public final void abandon() {
    fills.end(this, false);
  }

  /** Hears under the lock of the value to be stored, and returns whether a caller gets it too. */
  boolean deliver(Offer<K, V> offer) {
    return true;
  }

  /** Hears that the lock is released, before the hooks run. */
  void wakeWaiters() {}
}
