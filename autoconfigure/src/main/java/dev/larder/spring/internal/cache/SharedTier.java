package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A store behind the local cache. It is asked after a local miss, once a change to the key would
 * void the local copy, and before the source is read. No method throws or fails its future.
 */
public interface SharedTier {

  /** Looks the key up, waiting for at most the tier's timeout. */
  Lookup lookup(Object key);

  /** As {@link #lookup}, without blocking. Completes on a thread that may run user code. */
  CompletableFuture<Lookup> lookupAsync(Object key);

  /** As {@link #lookup}, for a key whose value in memory is still fresh, and is not the answer. */
  default Lookup lookupToRefresh(Object key) {
    return lookup(key);
  }

  /**
   * Looks all the keys up, in one round trip if it can, and answers in their order.
   *
   * @param toRefresh whether each is looked up as by {@link #lookupToRefresh}
   */
  default List<Lookup> lookupAll(List<Object> keys, boolean toRefresh) {
    return keys.stream().map(key -> toRefresh ? lookupToRefresh(key) : lookup(key)).toList();
  }

  /** As {@link #lookupAll}, without blocking. Completes on a thread that may run user code. */
  default CompletableFuture<List<Lookup>> lookupAllAsync(List<Object> keys) {
    List<CompletableFuture<Lookup>> answers = keys.stream().map(this::lookupAsync).toList();
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> answers.stream().map(CompletableFuture::join).toList());
  }

  /**
   * Makes the {@linkplain Lookup#bid bids} of several lookups. A tier should make them in one step,
   * so that two instances cannot each hold a key that the other waits for.
   */
  default List<@Nullable Bid> bidAll(List<Lookup> lookups, Duration hold, Duration wait) {
    List<@Nullable Bid> bids = new ArrayList<>();
    lookups.forEach(lookup -> bids.add(lookup.bid(hold, wait)));
    return bids;
  }

  /** Tells whether a load that callers share should wait for another instance's. */
  default boolean synchronizesLoads() {
    return false;
  }

  /**
   * Ends the key's copies in the tier and on other instances. It never blocks.
   *
   * @param known false if there may well be none, so that it is not worth much to the tier
   */
  default void discard(Object key, boolean known) {}

  /** What the tier had, and the right to replace just that. */
  interface Lookup {

    /** Tells whether the tier had a fresh value. */
    boolean found();

    /** Tells whether it had a value that is past its TTL, for the stale windows. */
    default boolean foundExpired() {
      return false;
    }

    /** Tells whether the tier may have a value that this answer does not show. */
    default boolean isInDoubt() {
      return false;
    }

    /** Returns what was found, which is null for a cached null. */
    @Nullable Object value();

    /** Returns all the tags of what was found. */
    default Tags tags() {
      return Tags.NONE;
    }

    /** Returns how long a local copy made now may live, which may be zero or less. */
    Duration ttlLeft();

    /** Returns the whole TTL that the value began with, or null if that is not known. */
    default @Nullable Duration ttl() {
      return null;
    }

    /**
     * Bids for the right to be the one instance that loads the key. Call it at most once.
     *
     * @param hold for how long the others should wait for this load
     * @param wait for how long this one waits for another's
     * @return null if the load should just go ahead
     */
    default @Nullable Bid bid(Duration hold, Duration wait) {
      return null;
    }

    /** Offers what the source gave, and ends the bid. It never blocks, and need never be called. */
    void fill(@Nullable Object value, Duration ttl, Tags tags);
  }

  /** One load's try to be the only one of its key. It ends by itself when its time is up. */
  interface Bid {

    /** Waits for the verdict. An interrupt, which stays set, ends the wait with {@code LOAD}. */
    Verdict await();

    /** As {@link #await}, without blocking. Completes on a thread that may run user code. */
    CompletableFuture<Verdict> awaitAsync();

    /** Says that no fill will come, so that other instances stop waiting. */
    void release();

    /** Says that a fill may come soon or never, so that other instances wait only a moment more. */
    void letLapse();
  }

  /** How a {@link Bid} went. */
  enum Verdict {
    /** No other instance is known to be loading the key. */
    LOAD,
    /** The tier has changed since the lookup, most likely by another instance's value. */
    LOOK_AGAIN,
    /** Another instance is loading the key, and the wait for it is over. */
    TAKEN
  }
}
