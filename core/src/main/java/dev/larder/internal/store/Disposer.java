package dev.larder.internal.store;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.internal.support.FailureLog;
import org.jspecify.annotations.Nullable;

/** Disposes of one value: tells the removal hook, and then closes it. This is user code. */
public final class Disposer<K, V> {
  private final @Nullable Hooks<? super K, ? super V> hooks;
  private final boolean closes;
  private final FailureLog log;

  public Disposer(@Nullable Hooks<? super K, ? super V> hooks, boolean closes, FailureLog log) {
    this.hooks = hooks;
    this.closes = closes;
    this.log = log;
  }

  boolean hasHook() {
    return hooks != null;
  }

  boolean wants(V value, boolean handedOut) {
    return hasHook() || closes(value, handedOut);
  }

  /** Never throws. */
  void dispose(K key, V value, RemovalCause cause, boolean handedOut) {
    try {
      if (hooks != null) {
        hooks.onRemoval(key, value, cause);
      }
    } catch (Throwable failure) {
      log.report("the removal hook failed", failure);
    }
    try {
      if (closes(value, handedOut)) {
        ((AutoCloseable) value).close();
      }
    } catch (Throwable failure) {
      log.report("closing a value failed", failure);
    }
  }

  private boolean closes(V value, boolean handedOut) {
    return closes && !handedOut && value instanceof AutoCloseable;
  }
}
