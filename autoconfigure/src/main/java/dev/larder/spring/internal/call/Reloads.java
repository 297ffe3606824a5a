package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.reload.ProxyCall;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.util.ClassUtils;

/** Starts one interceptor's reloads, and warns once of each method whose reloads cannot work. */
final class Reloads {
  private static final Log log = LogFactory.getLog(Reloads.class);

  private final ListableBeanFactory beans;
  private final Map<MethodPlan, Optional<String>> obstacles = new ConcurrentHashMap<>();
  private final Set<MethodPlan> warnedOf = ConcurrentHashMap.newKeySet();

  Reloads(ListableBeanFactory beans) {
    this.beans = beans;
  }

  /** Reloads the entry of a hit that is due, unless another reader has come first. */
  void start(
      MethodInvocation invocation,
      MethodPlan plan,
      CacheOperation operation,
      CacheAdapter cache,
      ValueWrapper hit) {
    ProxyCall call = ProxyCall.repeating(invocation);
    String obstacle =
        call == null ? "Its proxy is opaque, so the call cannot be repeated." : obstacle(plan);
    if (call == null || obstacle != null) {
      warn(plan, cache, String.valueOf(obstacle), null);
    } else {
      cache
          .renewals()
          .start(
              hit,
              renewal ->
                  new Reload(plan, operation, renewal, cause -> warnOfStray(plan, cache, cause))
                      .run(call));
    }
  }

  private @Nullable String obstacle(MethodPlan plan) {
    Optional<String> known = obstacles.get(plan);
    if (known == null) {
      // Looking at the beans can run their code, so it must not happen under the map's lock.
      known = Optional.ofNullable(RefreshCheck.obstacle(plan.method(), plan.targetClass(), beans));
      obstacles.put(plan, known);
    }
    return known.orElse(null);
  }

  private void warnOfStray(MethodPlan plan, CacheAdapter cache, @Nullable Throwable cause) {
    String what =
        cause == null
            ? "Its reload came to another key or cache, or to none, so nothing was stored."
            : "Its reload failed before it reached the cache, so nothing was stored.";
    warn(
        plan,
        cache,
        what
            + " A reload runs on another thread, with the same arguments. Declare a TaskDecorator"
            + " bean that carries over what else the call needs, such as the tenant or the user,"
            + " and change no argument after the call. Or set refresh-after to none.",
        cause);
  }

  private void warn(MethodPlan plan, CacheAdapter cache, String why, @Nullable Throwable cause) {
    if (warnedOf.add(plan)) {
      String method = ClassUtils.getQualifiedMethodName(plan.method());
      log.warn(RefreshCheck.warning(cache, method, why), cause);
    }
  }
}
