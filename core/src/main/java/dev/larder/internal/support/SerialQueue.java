package dev.larder.internal.support;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls to one object in order and never two at once. A thread that finds another at work
 * leaves its calls to that one, and waits only if over {@link #LIMIT} are queued.
 */
public final class SerialQueue {
  public static final int LIMIT = 10_000;

  /** Queues are equal if they have the same target, so each can be found by a new one. */
  private static final Map<SerialQueue, WeakReference<SerialQueue>> IN_USE = new WeakHashMap<>();

  /** A call, which is its own node so that queueing it cannot fail. */
  public abstract static class Call {
    private @Nullable Call next;

    /** Makes the call. It must not throw. */
    protected abstract void run();
  }

  private final Object target;

  // Written under this object's monitor.
  private @Nullable Call first;
  private @Nullable Call last;
  private volatile int size;
  private @Nullable Task<Void> draining;

  private SerialQueue(Object target) {
    this.target = target;
  }

  /** Returns the one queue of this very object, whichever cache asks. */
  public static SerialQueue of(Object target) {
    SerialQueue fresh = new SerialQueue(target);
    synchronized (IN_USE) {
      WeakReference<SerialQueue> known = IN_USE.get(fresh);
      SerialQueue queue = known == null ? null : known.get();
      if (queue == null) {
        IN_USE.put(fresh, new WeakReference<>(fresh));
      }
      return queue == null ? fresh : queue;
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SerialQueue queue && queue.target == target;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(target);
  }

  public synchronized void add(Call call) {
    if (last == null) {
      first = call;
    } else {
      last.next = call;
    }
    last = call;
    size = size + 1;
  }

  public int size() {
    return size;
  }

  /** Makes the queued calls, or leaves them to the thread that is making one. */
  public void drain() {
    if (size == 0) {
      return;
    }
    StackReserve.check();
    Task<Void> mine = new Task<>();
    Task<Void> current = begin(mine);
    if (current == mine) {
      for (Call call = next(); call != null; call = next()) {
        call.run();
      }
      mine.end();
    } else if (size > LIMIT) {
      current.awaitUninterruptibly();
    }
  }

  private synchronized Task<Void> begin(Task<Void> mine) {
    if (draining == null) {
      mine.enter();
      draining = mine;
    }
    return draining;
  }

  private synchronized @Nullable Call next() {
    Call call = first;
    if (call == null) {
      draining = null;
      return null;
    }
    first = call.next;
    call.next = null;
    if (first == null) {
      last = null;
    }
    size = size - 1;
    return call;
  }
}
