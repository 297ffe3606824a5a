package dev.larder.internal.load;

import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Fetches a value that other callers may be waiting for. They get it when the loader completes its
 * fill, or else when it returns. A fill that it leaves open stays valid, to be completed later; if
 * it throws, the fill is abandoned.
 */
@FunctionalInterface
public interface Loader<V> {

  @Nullable V load(Fill<V> fill) throws Exception;

  /** A loader that does not block. */
  @FunctionalInterface
  interface Async<V> {

    CompletionStage<? extends @Nullable V> load(Fill<V> fill);
  }
}
