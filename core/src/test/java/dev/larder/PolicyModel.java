package dev.larder;

import dev.larder.internal.order.NaiveAdaptive;
import java.util.List;

/** What a cache should do under some policy. */
public interface PolicyModel {
  static PolicyModel of(Policy policy, long bound) {
    return policy == Policy.ADAPTIVE ? new NaiveAdaptive(bound) : new NaiveCache(policy, bound);
  }

  boolean read(String key);

  void write(String key, long weight);

  boolean remove(String key);

  boolean lease(String key);

  void release(String key);

  void resize(long newBound);

  /** Returns the keys, hottest first. */
  List<String> keys();
}
