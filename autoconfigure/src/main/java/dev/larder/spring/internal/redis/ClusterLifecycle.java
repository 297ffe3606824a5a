package dev.larder.spring.internal.redis;

import org.springframework.context.SmartLifecycle;

/**
 * Lets go of Redis when the context is stopped without being closed, as for a checkpoint. The
 * follower connects again by itself once the connection factory has been started.
 */
final class ClusterLifecycle implements SmartLifecycle {
  private final ClusterFeature feature;
  private volatile boolean running;

  ClusterLifecycle(ClusterFeature feature) {
    this.feature = feature;
  }

  /** Stops after the connection factories, whose phase is 0, so that nothing connects again. */
  @Override
  public int getPhase() {
    return -1;
  }

  @Override
  public void start() {
    running = true;
  }

  @Override
  public void stop() {
    running = false;
    feature.suspend();
  }

  @Override
  public boolean isRunning() {
    return running;
  }
}
