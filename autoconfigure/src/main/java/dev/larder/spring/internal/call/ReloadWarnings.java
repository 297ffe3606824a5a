package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.reload.ProxyCall;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Tells whether one method's reloads can work, and warns once if they cannot. */
public final class ReloadWarnings {
  private static final Log log = LogFactory.getLog(ReloadWarnings.class);

  private final Method method;
  private final Class<?> targetClass;
  private final ListableBeanFactory beans;
  private final AtomicBoolean warned = new AtomicBoolean();

  /** Null until the first reload, since finding it looks at the beans. */
  @SuppressWarnings("NullableOptional")
  private volatile @Nullable Optional<String> obstacle;

  public ReloadWarnings(Method method, Class<?> targetClass, ListableBeanFactory beans) {
    this.method = method;
    this.targetClass = targetClass;
    this.beans = beans;
  }

  /** Returns the call for a reload to repeat, or warns and returns null if there can be none. */
  public @Nullable ProxyCall repeatable(MethodInvocation invocation, CacheAdapter cache) {
    ProxyCall call = ProxyCall.repeating(invocation);
    String why = call == null ? "Its proxy is opaque, so the call cannot be repeated." : obstacle();
    if (why != null) {
      warn(cache, why, null);
    }
    return why == null ? call : null;
  }

  /** Says that a reload has not come to its entry, and what it failed with, if anything. */
  public void warnOfStray(CacheAdapter cache, @Nullable Throwable cause) {
    String what =
        cause == null
            ? "Its reload came to another key or cache, or to none, so nothing was stored."
            : "Its reload failed before it reached the cache, so nothing was stored.";
    warn(
        cache,
        what
            + " A reload runs on another thread, with the same arguments. Declare a TaskDecorator"
            + " bean that carries over what else the call needs, such as the tenant or the user,"
            + " and change no argument after the call. Or set refresh-after to none.",
        cause);
  }

  private @Nullable String obstacle() {
    Optional<String> known = obstacle;
    if (known == null) {
      known = Optional.ofNullable(RefreshCheck.obstacle(method, targetClass, beans));
      obstacle = known;
    }
    return known.orElse(null);
  }

  private void warn(CacheAdapter cache, String why, @Nullable Throwable cause) {
    if (!warned.getAndSet(true)) {
      log.warn(RefreshCheck.warning(cache, ClassUtils.getQualifiedMethodName(method), why), cause);
    }
  }
}
