package dev.larder.internal;

import java.util.Collections;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Runs the calls to one object in order and never two at once, without making anyone wait. */
final class SerialQueue {
  private static final Set<SerialQueue> IN_USE = Collections.newSetFromMap(new WeakHashMap<>());

  private final @Nullable Object target;
  private final Queue<Runnable> calls = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean draining = new AtomicBoolean();

  private SerialQueue(@Nullable Object target) {
    this.target = target;
  }

  /** Returns the one queue of this very object, whichever cache asks. */
  static SerialQueue of(@Nullable Object target) {
    synchronized (IN_USE) {
      for (SerialQueue queue : IN_USE) {
        if (queue.target == target) {
          return queue;
        }
      }
      SerialQueue queue = new SerialQueue(target);
      IN_USE.add(queue);
      return queue;
    }
  }

  /** Queues a call, which must not throw. */
  void add(Runnable call) {
    calls.add(call);
  }

  /** Runs the queued calls, or leaves them to the thread that is running one. */
  void drain() {
    while (!calls.isEmpty() && draining.compareAndSet(false, true)) {
      try {
        for (Runnable call = calls.poll(); call != null; call = calls.poll()) {
          call.run();
        }
      } finally {
        draining.set(false);
      }
    }
  }
}
