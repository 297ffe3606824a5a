package dev.larder.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A fill that holds its key's ticket from {@link PendingLoads}. */
final class TicketedFill<K, V> implements Fill<V> {
  private final Store<K, V> store;
  private final Intake<K, V> intake;
  private final K key;
  private final Object ticket;
  private final AtomicReference<@Nullable Object> offered = new AtomicReference<>(this);

  TicketedFill(Store<K, V> store, Intake<K, V> intake, K key) {
    this.store = store;
    this.intake = intake;
    this.key = key;
    ticket =
        store.locked(
            () -> {
              // An expired value must reach its hook before the source is read.
              store.findUnlessGone(key, store.lifetimes.now());
              return store.pending.ticket(key);
            });
  }

  @Override
  public void awaitRemovalHook() throws InterruptedException {
    store.disposals.await(key);
  }

  @Override
  public CompletableFuture<?> whenRemovalHookDone() {
    CompletableFuture<@Nullable Void> done = new CompletableFuture<>();
    store.disposals.afterDue(key, () -> done.complete(null));
    return done;
  }

  @Override
  public boolean complete(@Nullable V value, @Nullable Duration exactTtl) {
    // A publisher that is subscribed to again brings its value again. Hooks hear of it once.
    if (offered.getAndSet(value) == value) {
      return false;
    }
    Offer<K, V> offer = intake.prepareOrLog(key, value, exactTtl);
    return store.locked(() -> store(offer));
  }

  private boolean store(Offer<K, V> offer) {
    // A write between the miss and the ticket voided nothing, but has left its entry.
    Entry<K, V> present = store.find(key);
    if (!store.pending.isValid(key, ticket)
        || (present != null && store.lifetimes.isServable(present, offer.now()))) {
      store.refuse(offer.entry(), true);
      return false;
    }
    store.sampler.written(offer, false);
    return store.put(offer, true);
  }
}
