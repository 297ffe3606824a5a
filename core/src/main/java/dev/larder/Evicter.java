package dev.larder;

/**
 * Decides whether an entry stays once nobody leases it. Calls to one evicter never overlap, even
 * when several caches share it, so it needs no locking.
 *
 * @param <K> the type of keys
 */
@FunctionalInterface
public interface Evicter<K> {

  /** Runs when a key that had no lease gets one. */
  default void onFirstLease(K key) {}

  /** Runs when a key's last lease is closed. */
  default void onLastRelease(K key) {}

  /** Asked after {@link #onLastRelease}. If true the entry is dropped, unless leased again. */
  boolean shouldEvict(K key);
}
