package dev.larder;

/**
 * Hears of values coming and going. Hooks run under no lock, as a rule on the thread that caused
 * the event, or on a background thread for expiry. An exception from one is logged and counted.
 *
 * <p>One key's removals are told in order, by whichever thread is at work on that key. So a call
 * that races with another can return before its removal has been told.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface Hooks<K, V> {

  /** Runs before a value for a new key is weighed and stored. */
  default void onInsert(K key, V value) {}

  /** Runs before a value for an existing key is weighed and stored. Reads do not call it. */
  default void onReuse(K key, V value) {}

  /**
   * Runs exactly once for each value that entered or was refused, after it has left the cache and
   * its last lease is closed. A load of the key waits for it, so it can write the value back to a
   * store that the loader reads.
   */
  default void onRemoval(K key, V value, RemovalCause cause) {}
}
