package dev.larder.internal;

import dev.larder.internal.Pins.Pin;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** One load and its outcome. The fields are written under the lock, before the task ends. */
final class Flight<K, V> extends Task {
  final K key;

  /** False for a load that serves its own caller only: nobody joins it, and it is not stored. */
  final boolean shared;

  /** Whether a caller without a lease gets the value. */
  boolean handedOut;

  /** Whether this is a prefetch that has yet to start. */
  boolean queued;

  /** The leases that wait for the value. They move to the pin once there is one. */
  int leases;

  @Nullable Pin<K, V> pin;

  private boolean settled;
  private @Nullable V value;
  private @Nullable Throwable failure;

  Flight(K key, boolean shared) {
    this.key = key;
    this.shared = shared;
  }

  /** Sets the outcome and returns true, unless a cancellation has set it already. */
  boolean settle(@Nullable V value, @Nullable Throwable failure) {
    if (settled) {
      return false;
    }
    settled = true;
    this.value = value;
    this.failure = failure;
    return true;
  }

  /** Returns the value of an ended load, or throws what its loader threw. */
  @Nullable V result() throws Exception {
    if (failure instanceof Exception exception) {
      throw exception;
    }
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw new CompletionException(failure);
    }
    return value;
  }

  /** Returns a future of the outcome for one caller. */
  CompletableFuture<@Nullable V> newFuture() {
    CompletableFuture<@Nullable V> future = new CompletableFuture<>();
    afterEnd(
        () -> {
          if (failure == null) {
            future.complete(value);
          } else {
            future.completeExceptionally(failure);
          }
        });
    return future;
  }
}
