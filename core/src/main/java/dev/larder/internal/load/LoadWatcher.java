package dev.larder.internal.load;

/** Hears of each call to a cache's source, as meters and traces do. No lock is held. */
public interface LoadWatcher {
  LoadWatcher NONE = refresh -> failure -> {};

  /** Hears, on the thread that makes it, that a call begins. */
  SourceCall begin(boolean refresh);
}
