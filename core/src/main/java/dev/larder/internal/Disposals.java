package dev.larder.internal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.Hooks;
import dev.larder.RemovalCause;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Takes the values that have left to the removal hook, and closes them. They are noted under the
 * store's lock and disposed of after its release.
 *
 * <p>The values of one key go one at a time and in order, so that a hook which writes them back to
 * a store ends with the newest. A thread that finds another at work on the key leaves its value to
 * that one, and does not wait.
 */
final class Disposals<K, V> {

  private record Removal<V>(V value, RemovalCause cause, boolean close) {}

  private final @Nullable Hooks<? super K, ? super V> hooks;
  private final boolean closes;
  private final Background background;
  private final Failures failures;

  @GuardedBy("this")
  private final Map<K, Due> dueByKey = new HashMap<>();

  /** What the present holder of the store's lock has noted. */
  private @Nullable List<Runnable> noted;

  Disposals(EngineBuilder<K, V> settings, Failures failures) {
    hooks = settings.hooks;
    closes = settings.closeOnRemoval;
    background = settings.background;
    this.failures = failures;
  }

  /** Notes a value. One that is handed to a caller is not closed. Needs the store's lock. */
  void add(K key, @Nullable V value, RemovalCause cause, boolean handedOut) {
    boolean close = closes && !handedOut && value instanceof AutoCloseable;
    if (value != null && (hooks != null || close)) {
      note(key, new Removal<>(value, cause, close));
    }
  }

  /** Returns what is to run once the store's lock, which this needs, has been released. */
  List<Runnable> take() {
    List<Runnable> taken = noted;
    if (taken == null) {
      return List.of();
    }
    noted = null;
    return taken;
  }

  /** Sees the key's due disposals through, unless that would mean waiting for oneself. */
  void await(K key) throws InterruptedException {
    Due due = dueFor(key);
    if (due != null) {
      due.run();
      due.await();
    }
  }

  /** As {@link #await}, for a loader that others wait for: its interrupt must not fail them. */
  void awaitUninterruptibly(K key) {
    boolean interrupted = false;
    while (true) {
      try {
        await(key);
        break;
      } catch (InterruptedException e) {
        interrupted = Thread.interrupted();
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** As {@link #await} without blocking: runs the action now, or after the last of the hooks. */
  void afterDue(K key, Runnable action) {
    Due due = dueFor(key);
    if (due == null || due.isRunByThisThread()) {
      action.run();
    } else {
      due.afterEnd(action);
      if (due.runner == null) {
        // The thread that would run it may be this one, about to wait for the action.
        background.runHooks(due);
      }
    }
  }

  boolean isInHookOf(K key) {
    Due due = dueFor(key);
    return due != null && due.isRunByThisThread();
  }

  /** Does the disposals that still wait for a background thread, which may never come. */
  void runUnclaimed() {
    List<Due> due;
    synchronized (this) {
      due = new ArrayList<>(dueByKey.values());
    }
    due.forEach(Due::run);
  }

  private @Nullable Due dueFor(K key) {
    if (hooks == null) {
      return null;
    }
    synchronized (this) {
      return dueByKey.get(key);
    }
  }

  private synchronized void note(K key, Removal<V> removal) {
    Due due = dueByKey.computeIfAbsent(key, Due::new);
    due.removals.add(removal);
    if (noted == null) {
      noted = new ArrayList<>(2);
    }
    noted.add(due);
  }

  private void dispose(K key, Removal<V> removal) {
    Hooks<? super K, ? super V> hooks = this.hooks;
    if (hooks != null) {
      failures.guard("the removal hook", () -> hooks.onRemoval(key, removal.value, removal.cause));
    }
    if (removal.close) {
      try {
        ((AutoCloseable) removal.value).close();
      } catch (Throwable failure) {
        failures.report("closing a value failed", failure);
      }
    }
  }

  /** One key's disposals. The first thread to run it does them all. */
  private final class Due extends Task implements Runnable {
    private final K key;
    private final Queue<Removal<V>> removals = new ArrayDeque<>(1);
    private boolean claimed;

    private Due(K key) {
      this.key = key;
    }

    @Override
    public void run() {
      // A hook that writes can evict, and so call itself without end.
      StackReserve.check();
      if (claim()) {
        for (Removal<V> removal = next(); removal != null; removal = next()) {
          dispose(key, removal);
        }
        end();
      }
    }

    private boolean claim() {
      synchronized (Disposals.this) {
        if (claimed) {
          return false;
        }
        claimed = true;
        runner = Thread.currentThread();
        return true;
      }
    }

    private @Nullable Removal<V> next() {
      synchronized (Disposals.this) {
        Removal<V> removal = removals.poll();
        if (removal == null) {
          dueByKey.remove(key);
        }
        return removal;
      }
    }
  }
}
