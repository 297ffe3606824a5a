package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.internal.registry.Caches;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;

/**
 * Opens and closes the caches with the context. The manager bean cannot be relied on for that,
 * since a wrapper may hide its callbacks.
 *
 * <p>They close after the last request has ended, and while the beans that their hooks and features
 * use are still alive. Bean destruction would be too late: a hook that writes values back could
 * find its data source closed.
 */
final class CachesLifecycle
    implements SmartInitializingSingleton, SmartLifecycle, ApplicationListener<ContextClosedEvent> {
  /** Web servers, schedulers and message listeners stop far above; connection factories at 0. */
  private static final int PHASE = 1;

  private final ApplicationContext context;
  private final Caches caches;
  private volatile boolean running;
  private volatile boolean closing;

  CachesLifecycle(ApplicationContext context, Caches caches) {
    this.context = context;
    this.caches = caches;
  }

  @Override
  public void afterSingletonsInstantiated() {
    // With spring.context.checkpoint=onRefresh the checkpoint comes before the first start.
    caches.pause();
    caches.open();
  }

  @Override
  public void start() {
    caches.start();
    running = true;
  }

  /** A context that is only stopped or paused may start again, so it keeps its caches. */
  @Override
  public void stop() {
    running = false;
    caches.pause();
    if (closing) {
      caches.close();
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    // A child context's event comes here too.
    if (event.getApplicationContext().equals(context)) {
      closing = true;
      if (!running) {
        caches.close();
      }
    }
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  @Override
  public int getPhase() {
    return PHASE;
  }
}
