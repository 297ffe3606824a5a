package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.FillingCache;
import dev.larder.spring.internal.cache.Stopwatch;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * One call on its way through Spring's interceptor, which runs the method by {@link #invoke}. It
 * knows which of Larder's caches the call has missed, and counts the method's run as their load.
 *
 * <p>No field is volatile: Spring passes a call to another thread only through a future or a
 * signal.
 */
final class InterceptedCall implements CacheOperationInvoker {

  /**
   * What the shortcut found for the method's first operation.
   *
   * @param key null if the condition did not pass, or the key itself came out null
   */
  record Evaluated(boolean passing, @Nullable Object key) {}

  /** One annotation of the method, in this call. */
  interface KeyedOperation {
    /** Returns its key, or null if its condition does not pass. Neither is evaluated twice. */
    @Nullable Object keyIfCached();
  }

  /** A cache of one {@code @Cacheable} without {@code sync}. */
  private record Filling(FillingCache cache, KeyedOperation annotation) {}

  private final MethodInvocation invocation;
  private final MethodPlan plan;
  private final @Nullable Evaluated evaluated;
  private final List<Filling> fillings = new ArrayList<>(0);
  private boolean entered;

  /** The thread that is inside the call, or null once Spring has returned. */
  private @Nullable Thread caller = Thread.currentThread();

  /** Set if Spring learns only after the call has returned whether to run the method. */
  private boolean late;

  /** Set if the method has returned a future or a publisher, whose value is still to come. */
  private boolean pending;

  InterceptedCall(MethodInvocation invocation, MethodPlan plan, @Nullable Evaluated evaluated) {
    this.invocation = invocation;
    this.plan = plan;
    this.evaluated = evaluated;
  }

  MethodInvocation invocation() {
    return invocation;
  }

  MethodPlan plan() {
    return plan;
  }

  @Nullable Evaluated evaluated() {
    return evaluated;
  }

  /** Tells whether Spring has come to the operation that the plan begins with. */
  boolean isFirst(CacheOperation operation) {
    return !entered && plan.startsWith(operation);
  }

  /** Returns the caches that Spring is to use for an operation, given those of its resolver. */
  Collection<? extends Cache> enter(
      CacheOperation operation, Collection<? extends Cache> resolved, KeyedOperation annotation) {
    entered = true;
    if (operation instanceof CacheableOperation lookup && lookup.isSync()) {
      // Spring hands the cache a loader, so the cache follows the miss by itself.
      if (evaluated == null) {
        // A method with a shortcut names its cache, and any other shows it only now.
        resolved.forEach(plan::adapterOf);
      }
      return resolved;
    }
    List<Cache> caches =
        FillingCache.forOperation(
            operation, resolved, invocation.getMethod(), plan::adapterOf, true);
    for (Cache cache : caches) {
      if (cache instanceof FillingCache filling) {
        fillings.add(new Filling(filling, annotation));
      }
    }
    return caches;
  }

  /**
   * Hears that a cache will tell only later whether it has the key, as when it asks Redis. Spring
   * then looks no further, yet after a miss it puts the result under every {@code @Cacheable} of
   * the method. Their keys are claimed now, so that those puts are fills too.
   */
  void expectLateAnswer() {
    late = true;
    for (Filling filling : fillings) {
      Object key = filling.cache().hasMissed() ? null : filling.annotation().keyIfCached();
      if (key != null) {
        filling.cache().expectPut(key);
      }
    }
  }

  /** Hears that Spring has returned, and gives back the claims under which nothing can be put. */
  void leave() {
    caller = null;
    if (!late && !pending) {
      for (Filling filling : fillings) {
        filling.cache().endMisses();
      }
    }
  }

  @Override
  public @Nullable Object invoke() {
    Class<?> type = invocation.getMethod().getReturnType();
    boolean future = CompletableFuture.class.isAssignableFrom(type);
    try {
      Object result = runMethod();
      return late && !future ? Publishers.asReactors(type, result) : result;
    } catch (Throwable failure) {
      if (!late) {
        throw new ThrowableWrapper(failure);
      }
      // Nobody is left on the stack to take Spring's wrapper off.
      return future ? CompletableFuture.failedFuture(failure) : Publishers.failed(type, failure);
    }
  }

  @SuppressWarnings({"ReferenceEquality", "FutureReturnValueIgnored"})
  private @Nullable Object runMethod() throws Throwable {
    Stopwatch stopwatch = startLoads();
    Object result;
    try {
      // Inner aspects look for the invocation in a thread-local, which only the call itself has.
      result =
          Thread.currentThread() == caller
              ? invocation.proceed()
              : ExposeInvocationInterceptor.INSTANCE.invoke(invocation);
    } catch (Throwable failure) {
      stopwatch.stop(false);
      throw failure;
    }
    if (stopwatch == Stopwatch.NONE) {
      return result;
    } else if (result instanceof CompletableFuture<?> future) {
      pending = true;
      return future.whenComplete((value, failure) -> stopwatch.stop(failure == null));
    } else if (result != null && ReactiveTypes.include(result.getClass())) {
      pending = true;
      return Publishers.timed(result, stopwatch, this::startLoads);
    }
    stopwatch.stop(true);
    return result;
  }

  private Stopwatch startLoads() {
    Stopwatch all = Stopwatch.NONE;
    for (Filling filling : fillings) {
      all = all.and(filling.cache().startLoad());
    }
    return all;
  }
}
