package dev.larder.internal.load;

import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * Fetches the values of many keys at once. It gets them in the caller's order, and is called even
 * if there is none. A fetch that it has not ended when it throws fails, and when it returns is
 * null.
 */
@FunctionalInterface
public interface BatchLoader<K, V> {
  void load(List<Fetch<K, V>> fetches);

  /** A loader that does not block. The end of its future counts as its return. */
  @FunctionalInterface
  interface Async<K, V> {
    CompletionStage<?> load(List<Fetch<K, V>> fetches);
  }
}
