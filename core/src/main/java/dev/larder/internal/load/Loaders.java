package dev.larder.internal.load;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Adapts the loaders of the public API, whose null means that there is nothing to store. */
public final class Loaders {
  private Loaders() {}

  public static <K, V> Loader<V> of(K key, Function<? super K, ? extends @Nullable V> loader) {
    requireNonNull(loader, "The loader must not be null");
    return fill -> {
      V value;
      try {
        value = loader.apply(key);
      } catch (Throwable failure) {
        count(fill, false);
        throw failure;
      }
      count(fill, true);
      return store(fill, value);
    };
  }

  public static <K, V> Loader.Async<V> ofAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    requireNonNull(loader, "The loader must not be null");
    return fill -> {
      CompletionStage<? extends @Nullable V> stage;
      try {
        stage = requireNonNull(loader.apply(key), "The loader returned null instead of a future");
      } catch (Throwable failure) {
        count(fill, false);
        throw failure;
      }
      return stage
          .whenComplete((value, failure) -> count(fill, failure == null))
          .<@Nullable V>thenApply(value -> store(fill, value));
    };
  }

  /** Prepares a loader's exception for a method that declares none. */
  public static RuntimeException unchecked(Exception e) {
    return e instanceof RuntimeException unchecked ? unchecked : new CompletionException(e);
  }

  private static void count(Fill<?> fill, boolean succeeded) {
    fill.countLoad(fill.now() - fill.began(), succeeded);
  }

  private static <V> @Nullable V store(Fill<V> fill, @Nullable V value) {
    if (value == null) {
      fill.completeEmpty();
    } else {
      fill.complete(value, null);
    }
    return value;
  }
}
