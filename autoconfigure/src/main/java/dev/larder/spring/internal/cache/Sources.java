package dev.larder.spring.internal.cache;

import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Calls the loaders that Spring hands to a cache, and gives their outcome as the engine takes it.
 */
final class Sources {

  private Sources() {}

  /** Frees an {@link Error} from Spring's wrapper, so that no stale value hides it. */
  static @Nullable Object call(Callable<?> loader) throws Exception {
    try {
      return Tiers.plain(loader.call());
    } catch (ThrowableWrapper e) {
      if (e.getOriginal() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  /** Turns a method's failure to return a future into a future that fails with its exception. */
  static CompletableFuture<?> start(Supplier<? extends CompletableFuture<?>> loader) {
    try {
      return Objects.requireNonNull(loader.get(), "The loader returned null instead of a future")
          .thenApply(Tiers::plain);
    } catch (ThrowableWrapper e) {
      return CompletableFuture.failedFuture(e.getOriginal());
    } catch (RuntimeException | Error e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
