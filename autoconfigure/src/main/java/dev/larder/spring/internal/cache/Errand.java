package dev.larder.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.load.Fetch;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** One missing id on its way through a {@link BatchRun}, with its {@link Miss} in each cache. */
final class Errand {
  final BatchItem item;
  final EntryRules rules;

  /** Has the value as the method's caller sees it, or the failure before anything stands in. */
  final CompletableFuture<@Nullable Object> outcome = new CompletableFuture<>();

  /** Null where the id bypasses the cache, and for another provider's. */
  private final @Nullable Miss[] misses;

  /** Null unless others may wait for the id, or a stale value may stand in. */
  private @Nullable Fetch<Object, Object> fetch;

  /** Makes the errand on the caller's thread. */
  Errand(BatchItem item, BatchSource source) {
    this.item = item;
    this.rules = item.places().isEmpty() ? EntryRules.NONE : source.rulesFor(item.id());
    this.misses = new Miss[item.places().size()];
    rules.expectResult();
  }

  /** Claims the id's keys in the caches after the first, which only store what is loaded. */
  void claimFurther() {
    for (int i = 1; i < misses.length; i++) {
      BatchPlace place = item.places().get(i);
      Miss miss = place.isOurs() ? place.adapter().misses.beginRefill(place.key()) : null;
      misses[i] = miss == null ? null : miss.ruledBy(rules);
    }
  }

  /** Sets the miss in the first cache. */
  void leadBy(Miss miss, @Nullable Fetch<Object, Object> fetch) {
    misses[0] = miss.ruledBy(rules);
    this.fetch = fetch;
  }

  @Nullable Miss miss() {
    return misses.length == 0 ? null : misses[0];
  }

  @Nullable Fetch<Object, Object> fetch() {
    return fetch;
  }

  /** Tells whether the method's value is to be stored. For an id that it left out that is null. */
  boolean keeps(@Nullable Object value, BatchSource source) {
    List<BatchPlace> places = item.places();
    boolean storable =
        value == null ? places.stream().anyMatch(BatchPlace::keepsAbsence) : !places.isEmpty();
    return storable && !source.rejects(item.id(), value);
  }

  /** Ends with the method's value, which is stored if it is kept, and else ends the older one. */
  void store(@Nullable Object value, boolean kept) {
    Object shared = value;
    // The first cache comes last, since storing there wakes the callers.
    for (int i = misses.length - 1; i >= 0; i--) {
      BatchPlace place = item.places().get(i);
      Miss miss = misses[i];
      boolean keptHere = kept && (value != null || place.keepsAbsence());
      if (miss != null && keptHere) {
        Object stored = place.fill(miss, value);
        shared = i == 0 ? stored : shared;
      } else if (miss != null) {
        miss.reject();
      } else if (keptHere && !place.isOurs()) {
        place.put(value, rules);
      }
    }
    succeed(shared, value);
  }

  /** Ends with what the shared tier gave, if it gave anything. */
  void take(@Nullable ValueWrapper found) {
    if (requireNonNull(miss()).take(found) != null) {
      endFurther();
      Object stored = requireNonNull(found).get();
      succeed(stored, item.places().get(0).decode(stored));
    }
  }

  /** Ends with a failure, unless it has ended. */
  void fail(Throwable failure) {
    if (outcome.isDone()) {
      return;
    }
    endFurther();
    if (fetch != null) {
      requireNonNull(miss()).tellTier(failure);
      fetch.fail(failure);
    }
    outcome.completeExceptionally(failure);
  }

  private void succeed(@Nullable Object stored, @Nullable Object value) {
    outcome.complete(value);
    if (fetch != null) {
      fetch.succeed(stored);
    }
  }

  private void endFurther() {
    for (int i = 1; i < misses.length; i++) {
      Miss miss = misses[i];
      if (miss != null) {
        miss.end();
      }
    }
  }
}
