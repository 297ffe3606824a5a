package dev.larder.internal.load;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Tags;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Adapts the loaders of the public API, whose null means that there is nothing to store. */
public final class Loaders {
  private Loaders() {}

  public static <K, V> Loader<V> of(K key, Function<? super K, ? extends @Nullable V> loader) {
    requireNonNull(loader, "The loader must not be null");
    return fill -> {
      SourceCall call = fill.beginCall(fill.began());
      V value;
      try {
        value = loader.apply(key);
      } catch (Throwable failure) {
        call.end(failure);
        throw failure;
      }
      call.end(null);
      return store(fill, value);
    };
  }

  public static <K, V> Loader.Async<V> ofAsync(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    requireNonNull(loader, "The loader must not be null");
    return fill -> {
      SourceCall call = fill.beginCall(fill.began());
      CompletionStage<? extends @Nullable V> stage;
      try {
        stage = requireNonNull(loader.apply(key), "The loader returned null instead of a future");
      } catch (Throwable failure) {
        call.end(failure);
        throw failure;
      }
      call.leaveThread();
      return stage
          .whenComplete((value, failure) -> call.end(unwrap(failure)))
          .<@Nullable V>thenApply(value -> store(fill, value));
    };
  }

  public static <K, V> BatchLoader<K, V> ofBatch(
      Function<? super Set<K>, ? extends Map<? extends K, ? extends @Nullable V>> loader) {
    requireNonNull(loader, "The loader must not be null");
    return fetches -> {
      if (!fetches.isEmpty()) {
        List<@Nullable V> values = fetchAll(fetches, loader);
        for (int i = 0; i < fetches.size(); i++) {
          fetches.get(i).succeed(store(fetches.get(i).fill(), values.get(i)));
        }
      }
    };
  }

  /** Calls the source, which counts as one load, and returns its value for each fetch. */
  private static <K, V> List<@Nullable V> fetchAll(
      List<Fetch<K, V>> fetches,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends @Nullable V>> loader) {
    Set<K> keys = new LinkedHashSet<>();
    fetches.forEach(fetch -> keys.add(fetch.key()));
    List<@Nullable V> values = new ArrayList<>(Collections.nCopies(fetches.size(), null));
    Fill<V> first = fetches.get(0).fill();
    SourceCall call = first.beginCall(first.began());
    try {
      Map<? extends K, ? extends @Nullable V> found =
          requireNonNull(loader.apply(keys), "The loader returned null instead of a map");
      for (int i = 0; i < fetches.size(); i++) {
        values.set(i, found.get(fetches.get(i).key()));
      }
    } catch (Throwable failure) {
      call.end(failure);
      throw failure;
    }
    call.end(null);
    return values;
  }

  /** Returns a loader as the reload of a refresh. */
  public static <V> Consumer<Fill<V>> asReload(Loader<V> loader) {
    return fill -> {
      try {
        loader.load(fill);
      } catch (Exception e) {
        fill.fail(e);
      }
    };
  }

  /** As {@link #asReload}, for a loader that does not block. */
  @SuppressWarnings("FutureReturnValueIgnored") // the fill has the outcome
  public static <V> Consumer<Fill<V>> asAsyncReload(Loader.Async<V> loader) {
    return fill ->
        loader
            .load(fill)
            .whenComplete(
                (value, failure) -> {
                  if (failure != null) {
                    fill.fail(requireNonNull(unwrap(failure)));
                  }
                });
  }

  /** Prepares a loader's exception for a method that declares none. */
  public static RuntimeException unchecked(Exception e) {
    return e instanceof RuntimeException unchecked ? unchecked : new CompletionException(e);
  }

  /** Returns the failure that a future's dependant wraps. */
  public static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }

  private static <V> @Nullable V store(Fill<V> fill, @Nullable V value) {
    if (value == null) {
      fill.completeEmpty();
    } else {
      fill.complete(value, null, Tags.NONE);
    }
    return value;
  }
}
