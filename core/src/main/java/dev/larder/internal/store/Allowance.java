package dev.larder.internal.store;

/**
 * Moves the bound of a cache that shares its memory with others. The methods here leave the bound
 * alone, which serves a cache that has one of its own. All but the last two need the lock, and none
 * may fail for lack of memory.
 */
public interface Allowance {
  Allowance FIXED = new Allowance() {};

  /** Returns the bound under which to add this much to this weight. It is never a lower one. */
  default long boundToAdd(long bound, long weight, long added) {
    return bound;
  }

  /** Returns the bound to keep when a hold ends with this weight. It is never below the weight. */
  default long boundToKeep(long bound, long weight) {
    return bound;
  }

  /**
   * Hears that the bound is about to be set by hand, or throws {@link IllegalArgumentException}.
   */
  default void resizing(long bound) {}

  /** Hears that the cache has been closed and emptied. */
  default void closed() {}

  /** Tells whether a cache that is at its bound may yet get more. */
  default boolean canGrow() {
    return false;
  }

  /** Returns how much this hold has added to the bound that other caches have yet to give up. */
  default long takeDebt() {
    return 0;
  }

  /** Has other caches give that much up. This runs their hooks, so no lock may be held. */
  default void settle(long debt) {}

  /** Hears how long a successful call to the source took. */
  default void loaded(long nanos) {}
}
