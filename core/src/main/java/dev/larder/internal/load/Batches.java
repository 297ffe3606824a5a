package dev.larder.internal.load;

import dev.larder.internal.store.Locking;
import dev.larder.internal.support.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Loads many keys with one call of a loader. Each key has a {@link Load} of its own, so all that
 * holds for one key holds here: others can join it, and a change to its key voids no other.
 *
 * <p>A caller begins the loads of all its missing keys in one hold of the lock, runs the loader,
 * ends them all, and only then waits for the loads that it has joined. Nobody waits while holding a
 * load, so the order of the keys cannot cause a deadlock.
 *
 * <p>It joins no load that an eviction by tag may have outdated. It could find that out only after
 * its loader has run, and would have to run it again.
 */
public final class Batches<K, V> {
  private final Locking locking;
  private final Fills<K, V> fills;
  private final Loads<K, V> loads;
  private final Timeouts<K, V> timeouts;
  private final Prefetches<K, V> prefetches;

  public Batches(
      Locking locking,
      Fills<K, V> fills,
      Loads<K, V> loads,
      Timeouts<K, V> timeouts,
      Prefetches<K, V> prefetches) {
    this.locking = locking;
    this.fills = fills;
    this.loads = loads;
    this.timeouts = timeouts;
    this.prefetches = prefetches;
  }

  /**
   * Returns the keys' values in their order, or throws if one has neither a value nor a stand-in.
   *
   * @param shared false for loads that join no others, and that no others join
   */
  public List<@Nullable V> load(List<K> keys, BatchLoader<K, V> loader, boolean shared)
      throws Exception {
    Batch batch = new Batch(keys, IntStream.range(0, keys.size()).toArray());
    batch.begin(shared, false);
    batch.run(loader);
    List<@Nullable V> values = batch.ownValues();
    List<Integer> circular = new ArrayList<>(0);
    for (int i = 0; i < keys.size(); i++) {
      Load<K, V> load = batch.awaited.get(i);
      if (batch.hasJoined(i)) {
        prefetches.runHereIfQueued(load);
        switch (timeouts.await(load)) {
          case TASK_ENDED -> values.set(i, load.task.result());
          case TIMED_OUT -> values.set(i, timeouts.giveUp(load).value());
          case CIRCULAR -> circular.add(i);
        }
      }
    }
    if (!circular.isEmpty()) {
      loadNested(keys, circular, loader, values);
    }
    return values;
  }

  /**
   * As {@link #load}, without blocking. The future ends when every key has its outcome.
   *
   * @param wanted completes when the caller begins to wait. That may be never, so until then no
   *     timeout runs, and the loads are kept from others: the loader must {@link Fetch#share} them
   */
  public CompletableFuture<List<@Nullable V>> loadAsync(
      List<K> keys, BatchLoader.Async<K, V> loader, boolean shared, CompletableFuture<?> wanted) {
    Batch batch = new Batch(keys, IntStream.range(0, keys.size()).toArray());
    batch.awaited.forEach(own -> own.behindHooks = true);
    batch.begin(shared, !wanted.isDone());
    batch.startAfterHooks(loader);
    return wanted.thenCompose(now -> outcomeOf(batch));
  }

  private CompletableFuture<List<@Nullable V>> outcomeOf(Batch batch) {
    List<CompletableFuture<@Nullable V>> outcomes = new ArrayList<>();
    for (int i = 0; i < batch.awaited.size(); i++) {
      Load<K, V> load = batch.awaited.get(i);
      CompletableFuture<@Nullable V> outcome = load.task.newFuture();
      prefetches.hurry(load);
      outcomes.add(
          batch.hasJoined(i)
              ? timeouts.<@Nullable V>limit(load, outcome, value -> value)
              : timeouts.<@Nullable V>limitFromNow(load, outcome, value -> value));
    }
    return allOf(outcomes)
        .thenApply(done -> outcomes.stream().<@Nullable V>map(CompletableFuture::join).toList());
  }

  /** Fetches, without storing, the keys whose loads are waiting for this very thread. */
  private void loadNested(
      List<K> keys, List<Integer> positions, BatchLoader<K, V> loader, List<@Nullable V> values)
      throws Exception {
    Batch batch = new Batch(keys, positions.stream().mapToInt(Integer::intValue).toArray());
    batch.beginNested();
    batch.run(loader);
    List<@Nullable V> fetched = batch.ownValues();
    for (int i = 0; i < positions.size(); i++) {
      values.set(positions.get(i), fetched.get(i));
    }
  }

  private static CompletableFuture<?> allOf(List<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  /** One call's loads. Ending them allocates nothing, so each ends whatever goes wrong. */
  private final class Batch {
    /** One for each key, whether or not it turns out to be needed. */
    private final List<Fetch<K, V>> all = new ArrayList<>();

    /** The load that gives each key its value: the caller's own, or one that it has joined. */
    final List<Load<K, V>> awaited = new ArrayList<>();

    Batch(List<K> keys, int[] positions) {
      for (int position : positions) {
        Load<K, V> own = loads.newLoad(keys.get(position));
        all.add(new Fetch<>(own, position, loads));
        awaited.add(own);
      }
    }

    void begin(boolean shared, boolean withheld) {
      try {
        long now = fills.now();
        locking.lock();
        try {
          for (int i = 0; i < all.size(); i++) {
            Load<K, V> own = awaited.get(i);
            Load<K, V> load = loads.lookUpHeld(own, shared, false, now);
            Fetch<K, V> fetch = all.get(i);
            fetch.open = load == own && !own.task.hasOutcome();
            fetch.withheld = withheld && fills.withhold(own);
            awaited.set(i, load);
            locking.replayOwnReads();
          }
        } finally {
          locking.unlock().run();
        }
      } catch (RuntimeException | Error failure) {
        endAll(failure);
        throw failure;
      }
    }

    void beginNested() {
      for (int i = 0; i < all.size(); i++) {
        loads.beginNested(awaited.get(i));
        all.get(i).open = true;
      }
    }

    boolean hasJoined(int index) {
      return awaited.get(index) != all.get(index).fill;
    }

    void run(BatchLoader<K, V> loader) {
      Throwable failure = null;
      try {
        List<Fetch<K, V>> fetches = open();
        for (Fetch<K, V> fetch : fetches) {
          Task<Void> hooks = fills.runRemovalHooks(fetch.fill);
          if (hooks != null) {
            // Others wait for these loads, so an interrupt of this thread must not fail them.
            hooks.awaitUninterruptibly();
          }
        }
        loader.load(fetches);
      } catch (Throwable thrown) {
        failure = thrown;
      }
      endAll(failure);
    }

    /** Returns the values that need no waiting, with null in the place of each joined load. */
    List<@Nullable V> ownValues() throws Exception {
      List<@Nullable V> values = new ArrayList<>(all.size());
      for (int i = 0; i < all.size(); i++) {
        values.add(hasJoined(i) ? null : awaited.get(i).task.result());
      }
      return values;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the loads' tasks have the outcome
    void startAfterHooks(BatchLoader.Async<K, V> loader) {
      try {
        for (int i = 0; i < all.size(); i++) {
          if (!hasJoined(i) && !all.get(i).open) {
            // The cache had a value after all.
            awaited.get(i).task.end();
          }
        }
        List<Fetch<K, V>> fetches = open();
        fetches.forEach(Fetch::leave);
        allOf(fetches.stream().map(fetch -> fetch.fill.whenRemovalHookDone()).toList())
            .whenComplete((done, never) -> start(fetches, loader));
      } catch (Throwable failure) {
        endAll(failure);
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the loads' tasks have the outcome
    private void start(List<Fetch<K, V>> fetches, BatchLoader.Async<K, V> loader) {
      try {
        all.forEach(Fetch::passHooks);
        fetches.forEach(Fetch::enter);
        var stage = loader.load(fetches);
        fetches.forEach(Fetch::leave);
        stage.whenComplete((done, failure) -> endAll(Loaders.unwrap(failure)));
      } catch (Throwable failure) {
        endAll(failure);
      }
    }

    private List<Fetch<K, V>> open() {
      List<Fetch<K, V>> open = new ArrayList<>(all);
      open.removeIf(fetch -> !fetch.open);
      return open;
    }

    private void endAll(@Nullable Throwable failure) {
      for (int i = 0; i < all.size(); i++) {
        all.get(i).enter();
      }
      for (int i = 0; i < all.size(); i++) {
        all.get(i).end(null, failure);
      }
    }
  }
}
