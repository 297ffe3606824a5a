package dev.larder.spring.internal.redis;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys that callers are changing at this moment: one for each such call. Null is a clear. */
final class ChangingKeys {
  private final List<Object> keys = new ArrayList<>();

  /** Clears, and changes whose key a full heap kept from being listed. They stand for any key. */
  private int unlisted;

  /** The sum of both, so that most lookups need no lock. */
  private volatile int count;

  synchronized void add(@Nullable Object key) {
    if (key == null || !list(key)) {
      unlisted++;
    }
    count = keys.size() + unlisted;
  }

  /** Takes the very object that was added, so that no user code runs under the lock. */
  @SuppressWarnings("ReferenceEquality")
  synchronized void remove(@Nullable Object key) {
    int at = keys.size() - 1;
    while (at >= 0 && keys.get(at) != key) {
      at--;
    }
    if (at >= 0) {
      keys.remove(at);
    } else if (unlisted > 0) {
      unlisted--;
    }
    count = keys.size() + unlisted;
  }

  boolean mayInclude(Object key) {
    if (count == 0) {
      return false;
    }
    List<Object> listed;
    synchronized (this) {
      if (unlisted > 0) {
        return true;
      }
      listed = List.copyOf(keys);
    }
    return listed.contains(key);
  }

  private boolean list(Object key) {
    try {
      return keys.add(key);
    } catch (OutOfMemoryError e) {
      return false;
    }
  }
}
