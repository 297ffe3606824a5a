package dev.larder.internal.journal;

/** How a value came into the cache. */
public enum Origin {
  PUT,
  LOAD,
  REFRESH,
  SNAPSHOT,
  /** A copy from the store that instances share. */
  REDIS
}
