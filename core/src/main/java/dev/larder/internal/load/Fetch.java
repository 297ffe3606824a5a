package dev.larder.internal.load;

import org.jspecify.annotations.Nullable;

/**
 * One key that a {@link BatchLoader} is to fetch. The loader stores through the {@link #fill}, as a
 * {@link Loader} does, and then says here what a loader of one key would return or throw.
 */
public final class Fetch<K, V> {
  final ClaimedFill<K, V> fill;
  private final int position;
  private final Loads<K, V> loads;

  /** Set once the fetch is this caller's to make, and until it has ended. */
  volatile boolean open;

  /** Set while others may not join the load yet. */
  volatile boolean withheld;

  Fetch(ClaimedFill<K, V> fill, int position, Loads<K, V> loads) {
    this.fill = fill;
    this.position = position;
    this.loads = loads;
  }

  public K key() {
    return fill.key;
  }

  /** Returns the key's index among those that the caller asked for. */
  public int position() {
    return position;
  }

  public Fill<V> fill() {
    return fill;
  }

  /** Lets others join the load, if it was begun before its caller wanted the value. */
  public void share() {
    if (withheld && fill instanceof Load<K, V> load) {
      withheld = false;
      fill.fills.share(load);
    }
  }

  /** Gives the value to those who wait. A fill that is still open stays valid. */
  public void succeed(@Nullable V value) {
    end(value, null);
  }

  /** Gives those who wait the failure, or the expired value that stands in. */
  public void fail(Throwable failure) {
    end(null, failure);
  }

  /**
   * Notes that this thread has taken the fetch up. An asynchronous loader says so for all the keys
   * that it is about to end: ending one runs user code, which must not wait for the others.
   */
  public void enter() {
    if (open && fill instanceof Load<K, V> load) {
      load.task.enter();
    }
  }

  /** Notes that the fetch goes on without this thread. */
  public void leave() {
    if (fill instanceof Load<K, V> load) {
      load.task.leave();
    }
  }

  void passHooks() {
    if (fill instanceof Load<K, V> load) {
      load.behindHooks = false;
    }
  }

  /** Only the first end counts. */
  void end(@Nullable V value, @Nullable Throwable failure) {
    if (!open) {
      return;
    }
    open = false;
    if (fill instanceof Load<K, V> load) {
      loads.finish(load, value, failure);
    } else if (failure != null) {
      fill.fail(failure);
    }
  }
}
