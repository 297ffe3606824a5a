package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.Fetch;
import dev.larder.spring.internal.cache.Renewal.StrayException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The {@link Renewal}s of the entries that one call found due, which one reload replaces. */
public final class BatchRenewal {
  private final CacheAdapter adapter;
  private final List<@Nullable Object> ids = new ArrayList<>();
  private final Map<Object, Renewal> byKey = new LinkedHashMap<>();

  /** The latest attempt's. Retrying advice makes one after another. */
  private volatile Map<Renewal, Errand> errands = Map.of();

  private BatchRenewal(
      CacheAdapter adapter, List<BatchItem> due, List<Fetch<Object, Object>> fetches) {
    this.adapter = adapter;
    for (Fetch<Object, Object> fetch : fetches) {
      Renewal renewal = new Renewal(adapter, fetch.key(), fetch.fill());
      ids.add(due.get(fetch.position()).id());
      byKey.put(fetch.key(), renewal);
    }
  }

  /** Returns the cache that has the entries of these items, which are due. */
  public static CacheAdapter cacheOf(List<BatchItem> due) {
    return requireNonNull(due.get(0).lead()).adapter();
  }

  /** Runs a reload in the background for those that have none. It must {@link #end} its renewal. */
  public static void start(List<BatchItem> due, Consumer<BatchRenewal> reload) {
    CacheAdapter adapter = cacheOf(due);
    List<Entry<Object, Object>> entries =
        due.stream()
            .map(item -> WrapperEntries.entryOf(requireNonNull(item.lead()).entry()))
            .toList();
    adapter.access.refreshAll(
        entries, fetches -> reload.accept(new BatchRenewal(adapter, due, fetches)));
  }

  public List<@Nullable Object> ids() {
    return ids;
  }

  /** Runs a part of the reload, in which other cached methods bypass the entries. */
  public <T extends @Nullable Object> T during(Supplier<T> part) {
    return adapter.relay.renewingAll.during(byKey.keySet(), part);
  }

  /**
   * Checks, {@link #during} the reload, that each item leads to one of the entries.
   *
   * @throws StrayException if one does not
   */
  public void requireOwn(List<BatchItem> items) {
    items.forEach(this::renewalOf);
  }

  /**
   * Returns the items' new values, from the shared tier or from the source, having stored them. It
   * waits for the tier, since only this thread has the context that the source needs.
   *
   * @throws StrayException as {@link #requireOwn} does. The source has not run then
   */
  public CompletableFuture<List<@Nullable Object>> load(List<BatchItem> items, BatchSource source) {
    List<Renewal> renewals = items.stream().map(this::renewalOf).toList();
    List<Errand> run = new ArrayList<>();
    Map<Renewal, Errand> attempt = new LinkedHashMap<>();
    for (int i = 0; i < items.size(); i++) {
      BatchPlace place = requireNonNull(items.get(i).lead());
      Miss miss = renewals.get(i).arrive(place.key());
      miss.awaitHook();
      Errand errand = new Errand(new BatchItem(items.get(i).id(), List.of(place)), source);
      errand.leadBy(miss, null);
      run.add(errand);
      attempt.put(renewals.get(i), errand);
    }
    errands = attempt;
    return new BatchRun(run, source)
        .run(false)
        .thenApply(
            done -> run.stream().<@Nullable Object>map(errand -> errand.outcome.join()).toList());
  }

  /**
   * Ends the reload, and tells whether it has come to its entries.
   *
   * @param thrown what the whole call failed with, if anything
   */
  public boolean end(@Nullable Throwable thrown) {
    boolean arrived = !errands.isEmpty();
    if (!arrived) {
      byKey.values().iterator().next().refuse(thrown != null ? thrown : new StrayException());
    }
    for (Renewal renewal : byKey.values()) {
      Errand errand = errands.get(renewal);
      Throwable failure =
          errand == null ? null : errand.outcome.handle((value, own) -> own).getNow(null);
      boolean strayed = failure != null && Failures.unwrap(failure) instanceof StrayException;
      arrived &= !strayed;
      if (failure == null || strayed) {
        renewal.end();
      } else {
        renewal.fail(Failures.unwrap(failure));
      }
    }
    return arrived;
  }

  @SuppressWarnings("ReferenceEquality")
  private Renewal renewalOf(BatchItem item) {
    if (!item.places().isEmpty()) {
      item.places().get(0).look();
    }
    BatchPlace place = item.lead();
    Renewal renewal = place == null || place.adapter() != adapter ? null : byKey.get(place.key());
    if (renewal == null) {
      throw new StrayException();
    }
    return renewal;
  }
}
