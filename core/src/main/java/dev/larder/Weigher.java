package dev.larder;

/**
 * Says how much of the bound an entry takes.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Weigher<K, V> {

  /** Returns the weight, zero or more. It is taken once, when the value is written. */
  long weigh(K key, V value);
}
