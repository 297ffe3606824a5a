package dev.larder.spring.internal.cache;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries a {@link FillingCache} past a decorator, such as a tracing library's, to the adapter
 * behind it. The decorator passes on only a plain get or put, so the adapter asks here whose that
 * is. This holds as long as the decorator makes its call at once and on the same thread.
 */
@SuppressWarnings("ThreadLocalUsage") // They hold nothing between calls.
final class Relay {
  private final ThreadLocal<@Nullable FillingCache> looking = new ThreadLocal<>();
  private final ThreadLocal<@Nullable FillingCache> putting = new ThreadLocal<>();

  /** Spares a cache without decorators the thread-locals. Only a thread's own write matters. */
  private boolean used;

  /** Runs a decorator's lookup, during which {@link #looking} gives the caller. */
  <T> @Nullable T lookUp(FillingCache caller, Supplier<@Nullable T> lookup) {
    FillingCache outer = enter(looking, caller);
    try {
      return lookup.get();
    } finally {
      looking.set(outer);
    }
  }

  /** Runs a decorator's put, during which {@link #fill} reaches the caller. */
  void put(FillingCache caller, Runnable put) {
    FillingCache outer = enter(putting, caller);
    try {
      put.run();
    } finally {
      putting.set(outer);
    }
  }

  /** Returns the call on whose behalf this thread is looking a key up, if any. */
  @Nullable FillingCache looking() {
    return used ? looking.get() : null;
  }

  /** Stores the value as a fill if this put ends a call's miss, and tells whether it does. */
  boolean fill(Object key, @Nullable Object value) {
    FillingCache caller = used ? putting.get() : null;
    if (caller == null) {
      return false;
    }
    // Storing runs hooks, whose own puts are changes.
    putting.set(null);
    try {
      return caller.fill(key, value);
    } finally {
      putting.set(caller);
    }
  }

  private @Nullable FillingCache enter(
      ThreadLocal<@Nullable FillingCache> slot, FillingCache caller) {
    if (!used) {
      used = true;
    }
    FillingCache outer = slot.get();
    slot.set(caller);
    return outer;
  }
}
