package dev.larder.internal.support;

/**
 * One cache's share of the expiry thread's work. It must not block, so it neither logs nor runs
 * hooks. The only user code that it calls is a key's {@code equals} and the cache's time source.
 */
public interface Chore {

  /** How a {@link #step} went. */
  enum Progress {
    /** Nothing is left until the next tick. */
    DONE,
    /** The cache's lock was taken, so the step is to be tried again shortly. */
    BLOCKED,
    /** More is left. */
    MORE
  }

  /** Hears that another quarter of a second has passed. */
  void tick();

  /** Hears that ticks may fail to come for a long time. This can be called on any thread. */
  void ticksInDoubt();

  /** Does a little of the work that is due: caches take turns, so none can hold up another. */
  Progress step();
}
