package dev.larder.spring.internal.autoconfigure;

import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;

/**
 * Closes the caches after the last request has ended, and while the beans that their hooks and
 * features use are still alive. Bean destruction would be too late: a hook that writes values back
 * could find its data source closed.
 */
final class OrderlyShutdown implements SmartLifecycle, ApplicationListener<ContextClosedEvent> {
  /** Web servers, schedulers and message listeners stop far above; connection factories at 0. */
  private static final int PHASE = 1;

  private final ApplicationContext context;
  private final Runnable closeCaches;
  private volatile boolean running;
  private volatile boolean closing;

  OrderlyShutdown(ApplicationContext context, Runnable closeCaches) {
    this.context = context;
    this.closeCaches = closeCaches;
  }

  @Override
  public void start() {
    running = true;
  }

  /** A context that is only stopped or paused may start again, so it keeps its caches. */
  @Override
  public void stop() {
    running = false;
    if (closing) {
      closeCaches.run();
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    // A child context's event comes here too.
    if (event.getApplicationContext().equals(context)) {
      closing = true;
      if (!running) {
        closeCaches.run();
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
