package dev.larder.internal;

import dev.larder.Larder;
import dev.larder.Policy;
import java.util.function.BiFunction;

/** The options that only Larder's own modules set. */
public interface InternalBuilder<K, V> extends Larder.Builder<K, V> {

  /** Names the cache in log messages. */
  InternalBuilder<K, V> name(String name);

  /** Runs expiry, its hooks and prefetches on these threads instead of the shared ones. */
  InternalBuilder<K, V> background(Background background);

  /** Makes entries with this factory. */
  InternalBuilder<K, V> entries(Entry.Factory<K, V> factory);

  /**
   * Has the traffic watched by an observer, which is made from the bound (-1 for none) and policy.
   */
  InternalBuilder<K, V> observer(BiFunction<Long, Policy, ? extends TrafficObserver> factory);

  @Override
  InternalLarder<K, V> build();
}
