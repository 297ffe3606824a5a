package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.reload.ProxyCall;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperation;

/** Starts one interceptor's reloads. */
final class Reloads {
  private final ListableBeanFactory beans;
  private final Map<MethodPlan, ReloadWarnings> byPlan = new ConcurrentHashMap<>();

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
    ReloadWarnings warnings =
        byPlan.computeIfAbsent(
            plan, same -> new ReloadWarnings(plan.method(), plan.targetClass(), beans));
    ProxyCall call = warnings.repeatable(invocation, cache);
    if (call != null) {
      Consumer<@Nullable Throwable> onStray = cause -> warnings.warnOfStray(cache, cause);
      cache
          .renewals()
          .start(hit, renewal -> new Reload(plan, operation, renewal, onStray).run(call));
    }
  }
}
