package dev.larder.spring.internal.call;

import dev.larder.LoadTimeoutException;
import dev.larder.spring.internal.cache.Failures;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Carries a {@link LoadTimeoutException} of a future past Spring. Spring shows every unchecked
 * failure to the {@code CacheErrorHandler}, and if that only logs it, runs the method for each
 * waiter, without a limit. A checked exception it leaves alone.
 */
final class HiddenTimeout extends Exception {
  private static final long serialVersionUID = 1;

  private final LoadTimeoutException timeout;

  private HiddenTimeout(LoadTimeoutException timeout) {
    super(null, timeout, false, false);
    this.timeout = timeout;
  }

  /** Returns a future that ends as the cache's does, with a timeout hidden. */
  static <T> CompletableFuture<T> hide(CompletableFuture<T> answer) {
    CompletableFuture<T> hiding = new CompletableFuture<>();
    pass(
        answer,
        hiding,
        failure ->
            Failures.unwrap(failure) instanceof LoadTimeoutException timeout
                ? new HiddenTimeout(timeout)
                : failure);
    return hiding;
  }

  /** Undoes {@link #hide}, as a {@link Results.Guard}. */
  static void reveal(CompletableFuture<?> result, CompletableFuture<@Nullable Object> waiter) {
    HiddenTimeout.<@Nullable Object>pass(
        result,
        waiter,
        failure ->
            Failures.unwrap(failure) instanceof HiddenTimeout hidden ? hidden.timeout : failure);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The other future has the outcome.
  private static <T extends @Nullable Object> void pass(
      CompletableFuture<? extends T> from, CompletableFuture<T> to, UnaryOperator<Throwable> map) {
    from.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            to.complete(value);
          } else {
            to.completeExceptionally(map.apply(failure));
          }
        });
  }
}
