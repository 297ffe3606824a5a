package dev.larder.spring.internal.settings;

/** How a cache stays coherent with the application's other instances. */
public enum ClusterMode {
  /** It does not. */
  NONE,
  /** Values stay local, and a change on one instance drops the key on the others. */
  INVALIDATE,
  /** As {@link #INVALIDATE}, and values also live in Redis, so that one load serves all. */
  SHARED
}
