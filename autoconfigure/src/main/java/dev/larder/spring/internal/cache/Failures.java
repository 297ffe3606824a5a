package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/** Finds what a source really threw. */
public final class Failures {

  private Failures() {}

  /** Takes off only what a future's dependant puts around its failure. */
  static Throwable ofFuture(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  /** Returns a future's value, or throws its failure as it is if that is unchecked. */
  public static <T extends @Nullable Object> T join(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException unchecked ? unchecked : e;
    }
  }

  /** Takes off the wrappers that Spring and futures put around a failure. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    boolean wrapper =
        failure instanceof ThrowableWrapper
            || failure instanceof ValueRetrievalException
            || failure instanceof CompletionException;
    return wrapper && cause != null ? unwrap(cause) : failure;
  }
}
