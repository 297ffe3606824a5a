package dev.larder.internal.journal;

import java.time.Duration;

/**
 * When and why a key last left the cache.
 *
 * @param remote whether another instance's change removed it
 * @param byHash whether the key was not kept, so that another with its hash code may have been
 *     meant
 */
public record Departure(Duration ago, Cause cause, boolean remote, boolean byHash) {

  /** Unlike a removal hook's cause, this tells the ways to evict apart. */
  public enum Cause {
    SIZE,
    EXPIRED,
    EVICTED,
    TAG,
    CLEARED,
    RELEASED,
    REFUSED
  }
}
