package dev.larder.spring.internal.call;

import java.lang.reflect.Field;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheInterceptor;

/**
 * Keeps Spring's trace of each lookup under {@code org.springframework.cache}, where people turn it
 * on. Spring names its logger after the interceptor's class, so a subclass would silence it there,
 * and tracing {@code dev.larder} would print keys.
 */
final class SpringTrace {
  private static final Log SPRINGS = LogFactory.getLog(CacheInterceptor.class);

  private final CacheAspectSupport interceptor;
  private final Log inherited;
  private volatile boolean moved;

  SpringTrace(CacheAspectSupport interceptor, Log inherited) {
    this.interceptor = interceptor;
    this.inherited = inherited;
  }

  /** Tells whether someone is reading the trace, in which case hits must appear in it too. */
  static boolean isOn() {
    return SPRINGS.isTraceEnabled();
  }

  /** Replaces the logger, but only once that matters: newer JDKs warn of a final field's change. */
  void keepCategory() {
    if (!moved && (isOn() || inherited.isTraceEnabled())) {
      try {
        Field logger = CacheAspectSupport.class.getDeclaredField("logger");
        logger.setAccessible(true);
        logger.set(interceptor, SPRINGS);
      } catch (ReflectiveOperationException | RuntimeException e) {
        SPRINGS.trace("The trace is logged under " + interceptor.getClass().getName(), e);
      }
      moved = true;
    }
  }
}
