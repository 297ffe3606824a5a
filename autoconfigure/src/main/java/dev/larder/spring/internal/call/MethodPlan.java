package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.cache.EntryRules;
import java.lang.reflect.Method;
import java.util.List;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.SpringProxy;
import org.springframework.aop.TargetClassAware;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.support.NoOpCache;
import org.springframework.util.ClassUtils;

/** What is known of one method on one target class: its shortcut, or the reason why it has none. */
final class MethodPlan {
  private final Method method;
  private final Class<?> targetClass;
  private final boolean plainTarget;
  private final List<CacheOperation> operations;
  private final MethodRules rules;
  private final Adapters adapters;
  private final boolean lazy;

  private volatile @Nullable Shortcut shortcut;
  private volatile @Nullable String obstacle;
  private volatile boolean warned;

  /** Makes a plan without a shortcut. It has no operations if they can vary. */
  MethodPlan(
      Method method,
      Class<?> targetClass,
      List<CacheOperation> operations,
      MethodRules rules,
      Adapters adapters) {
    this.method = method;
    this.targetClass = targetClass;
    this.plainTarget =
        !TargetClassAware.class.isAssignableFrom(targetClass)
            && !SpringProxy.class.isAssignableFrom(targetClass);
    this.operations = operations;
    this.rules = rules;
    this.adapters = adapters;
    this.lazy = Results.isLazy(method.getReturnType());
  }

  Method method() {
    return method;
  }

  /** Tells whether the method declares a publisher, which works only once it is subscribed to. */
  boolean isLazy() {
    return lazy;
  }

  Class<?> targetClass() {
    return targetClass;
  }

  /** Tells whether an object of the target class never stands for an object of another. */
  boolean hasPlainTarget() {
    return plainTarget;
  }

  List<CacheOperation> operations() {
    return operations;
  }

  /** Returns what the method's annotations say of the entries that this call stores. */
  EntryRules rulesFor(@Nullable Object[] arguments) {
    return rules.forCall(arguments);
  }

  /** Returns the shortcut, or null if this call must go through Spring. */
  @Nullable Shortcut shortcut() {
    return SpringTrace.isOn() ? null : shortcut;
  }

  /** Returns why hits go through Spring, as a sentence, or null if they are direct. */
  @Nullable String obstacle() {
    return obstacle == null && SpringTrace.isOn()
        ? "Logging is at TRACE for org.springframework.cache, which shows every lookup."
        : obstacle;
  }

  void take(Shortcut found) {
    if (rules.hasTags()) {
      found.caches().forEach(adapters::noteTagged);
    }
    shortcut = found;
  }

  void block(String reason) {
    obstacle = reason;
    shortcut = null;
  }

  void dropShortcut() {
    block("Its key or condition met a value that only SpEL can handle.");
  }

  boolean startsWith(CacheOperation operation) {
    return !operations.isEmpty() && operations.get(0).equals(operation);
  }

  /** As {@link Adapters#behind}, and notes that the method uses the cache. */
  @Nullable CacheAdapter adapterOf(Cache resolved) {
    CacheAdapter adapter = adapters.behind(resolved);
    if (adapter != null && !adapter.hasUser(this)) {
      adapter.renewals().onDueHit(InterceptedCall::noteDueHit);
      if (rules.hasTags()) {
        adapters.noteTagged(adapter);
      }
      adapter.addUser(this);
    } else if (adapter == null && rules.hasTags() && !(resolved instanceof NoOpCache)) {
      warnOfForeign(resolved);
    }
    return adapter;
  }

  private void warnOfForeign(Cache cache) {
    if (!warned) {
      warned = true;
      LogFactory.getLog(MethodPlan.class)
          .warn(
              "The @CacheTags of %s has no effect on a %s, so no eviction by tag reaches those entries. Use one of Larder's caches. A decorator must pass on its name and native cache."
                  .formatted(
                      ClassUtils.getQualifiedMethodName(method), cache.getClass().getName()));
    }
  }

  /** Tells whether a call has used the cache, which shows what a resolver has chosen. */
  boolean hasUsed(CacheAdapter cache) {
    return cache.hasUser(this);
  }
}
