package dev.larder;

/** Why a value left the cache, or never entered it. */
public enum RemovalCause {
  /** Its key was removed or the cache cleared, here or on another instance. */
  EXPLICIT,
  /** Another value was written under its key. */
  REPLACED,
  /** The policy evicted it to stay within the bound. */
  SIZE,
  /** It passed its TTL or its time to idle. */
  EXPIRED,
  /** The {@link Evicter} dropped it after its last lease. */
  RELEASED,
  /** It never entered: it was too heavy, could not be weighed, or lost to another write. */
  REFUSED,
  /** The cache was closed. */
  SHUTDOWN
}
