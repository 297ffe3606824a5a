package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.load.Fetch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gets the values of the ids that a call has not found. The engine decides which of them the call
 * must fetch, and which come from others' loads or a stale window. The ids that bypass the cache,
 * by their condition or the caller's transaction, go into the same {@link BatchRun}.
 */
public final class BatchMiss {
  private final BatchSource source;
  private final List<Errand> errands = new ArrayList<>();

  /** The errands that go through the engine, by the position of their keys. */
  private final List<Cached> cached = new ArrayList<>();

  private final List<Object> keys = new ArrayList<>();

  /** The positions of the other errands, until a run has taken them. */
  private final List<Integer> bypassing = new ArrayList<>(0);

  private @Nullable CacheAdapter adapter;
  private boolean shared = true;

  private record Cached(int position, BatchPlace place, Isolation isolation) {}

  /** Begins on the caller's thread, with items that have been looked for. */
  public BatchMiss(List<BatchItem> items, BatchSource source) {
    this.source = source;
    for (BatchItem item : items) {
      BatchPlace place = item.lead();
      Isolation isolation = place == null ? null : place.adapter().misses.isolation(place.key());
      if (place == null || isolation == null) {
        bypassing.add(errands.size());
      } else {
        cached.add(new Cached(errands.size(), place, isolation));
        keys.add(place.key());
        adapter = place.adapter();
        // Waiters need a value as the decorator stores it, which is unknown if it is not stored.
        shared &= !isolation.alone() && !(place.isDecorated() && source.mayReject());
      }
      errands.add(new Errand(item, source));
    }
  }

  /** Returns a value or null for each item, from a source that blocks. */
  @SuppressWarnings("FutureReturnValueIgnored") // The errands have the outcome.
  public List<@Nullable Object> load() throws Exception {
    if (adapter == null) {
      runOf(List.of()).run(false);
      return valuesOf(List.of());
    }
    return valuesOf(adapter.access.loadAll(keys, fetches -> runOf(fetches).run(shared), shared));
  }

  /** As {@link #load}, without blocking. */
  public CompletableFuture<List<@Nullable Object>> loadAsync() {
    CompletableFuture<?> uncached =
        BatchRun.allOf(bypassing.stream().map(position -> errands.get(position).outcome).toList());
    CompletableFuture<List<@Nullable Object>> loaded =
        adapter == null
            ? runOf(List.of()).run(false).thenApply(done -> List.of())
            : adapter.access.loadAllAsync(
                keys, fetches -> runOf(fetches).runAsync(shared), shared, source.wanted());
    return loaded.thenCompose(values -> uncached.thenApply(done -> valuesOf(values)));
  }

  private BatchRun runOf(List<Fetch<Object, Object>> fetches) {
    List<Integer> positions = new ArrayList<>(bypassing);
    bypassing.clear();
    for (Fetch<Object, Object> fetch : fetches) {
      Cached each = cached.get(fetch.position());
      Miss miss = requireNonNull(adapter).misses.of(fetch.key(), fetch.fill(), each.isolation());
      errands.get(each.position()).leadBy(miss, fetch);
      positions.add(each.position());
    }
    positions.sort(Comparator.naturalOrder());
    List<Errand> run = positions.stream().map(errands::get).toList();
    run.forEach(Errand::claimFurther);
    return new BatchRun(run, source);
  }

  /** Puts the engine's values, which are in the adapter's form, among those of the method. */
  private List<@Nullable Object> valuesOf(List<@Nullable Object> loaded) {
    List<@Nullable Object> values = new ArrayList<>(errands.size());
    int next = 0;
    for (Errand errand : errands) {
      CompletableFuture<@Nullable Object> own = errand.outcome;
      if (next < cached.size() && cached.get(next).position() == values.size()) {
        boolean fetched = own.isDone() && !own.isCompletedExceptionally();
        values.add(fetched ? own.join() : cached.get(next).place().decode(loaded.get(next)));
        next++;
      } else {
        values.add(Failures.join(own));
      }
    }
    return values;
  }
}
