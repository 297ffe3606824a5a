package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletionException;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/** Finds what a source really threw. */
public final class Failures {

  private Failures() {}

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
