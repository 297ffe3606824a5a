package dev.larder.spring.internal.each;

import dev.larder.spring.internal.cache.BatchItem;
import dev.larder.spring.internal.cache.BatchRenewal;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.cache.Failures;
import dev.larder.spring.internal.cache.Renewal.StrayException;
import dev.larder.spring.internal.call.ReloadWarnings;
import dev.larder.spring.internal.call.Results;
import dev.larder.spring.internal.reload.ProxyCall;
import java.util.List;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;

/**
 * Starts one method's reloads. As for one key, a reload is a new call through all of the bean's
 * advice. It has only the ids that are due, and carries its {@link BatchRenewal} as a mark.
 */
final class EachReloads {
  private final IdsParameter ids;
  private final ReloadWarnings warnings;

  EachReloads(EachMethod method, ListableBeanFactory beans) {
    this.ids = method.ids();
    this.warnings = new ReloadWarnings(method.site().method(), method.targetClass(), beans);
  }

  /** Reloads the entries of these hits, except those that another reader has taken. */
  void start(MethodInvocation invocation, List<BatchItem> due) {
    CacheAdapter cache = BatchRenewal.cacheOf(due);
    ProxyCall call = warnings.repeatable(invocation, cache);
    if (call != null) {
      BatchRenewal.start(due, renewal -> run(call, renewal, cache));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The renewal has the outcome.
  private void run(ProxyCall call, BatchRenewal renewal, CacheAdapter cache) {
    Results.ofReload(call.with(ids.position(), ids.argumentOf(renewal.ids())), renewal)
        .whenComplete((result, thrown) -> end(renewal, cache, thrown));
  }

  private void end(BatchRenewal renewal, CacheAdapter cache, @Nullable Throwable thrown) {
    Throwable cause = thrown == null ? null : Failures.unwrap(thrown);
    if (!renewal.end(cause)) {
      warnings.warnOfStray(cache, cause instanceof StrayException ? null : cause);
    }
  }
}
