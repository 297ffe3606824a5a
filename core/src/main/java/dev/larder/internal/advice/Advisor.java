package dev.larder.internal.advice;

import dev.larder.internal.read.TrafficObserver;

/** Watches a cache's traffic to tell what hit ratio it would have at other sizes. */
public interface Advisor extends TrafficObserver {

  /** Returns the curve as of the cache's last tick or {@code maintain()}, on any thread. */
  Curve curve();
}
