package dev.larder.spring.internal.call;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.core.PriorityOrdered;

/**
 * Replaces Spring's cache interceptor with a {@link LarderInterceptor}. A subclass is left alone,
 * since it may override what the shortcut would skip.
 *
 * <p>It is {@link PriorityOrdered} because the making of other post-processors can make the
 * interceptor, which a later one would never see.
 */
final class InterceptorInstaller implements BeanPostProcessor, PriorityOrdered {
  private static final Log log = LogFactory.getLog(InterceptorInstaller.class);

  private final ListableBeanFactory beans;
  private boolean warned;

  InterceptorInstaller(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    return bean.getClass() == CacheInterceptor.class && springFits()
        ? new LarderInterceptor((CacheInterceptor) bean, beans)
        : bean;
  }

  private boolean springFits() {
    String missing = SpringHooks.firstMissing();
    if (missing != null && !warned) {
      warned = true;
      log.warn(
          "Direct hits are off, because this version of Spring has changed "
              + missing
              + ". Caching works through Spring's own interceptor. Upgrade Larder to get them back.");
    }
    return missing == null;
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }
}
