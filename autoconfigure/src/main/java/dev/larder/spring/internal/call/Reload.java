package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.cache.Failures;
import dev.larder.spring.internal.cache.Renewal;
import dev.larder.spring.internal.cache.Renewal.StrayException;
import dev.larder.spring.internal.cache.RuledCache;
import dev.larder.spring.internal.reload.ProxyCall;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.util.ObjectUtils;

/**
 * The reload of one entry. It is a new call through all of the bean's advice, which carries this
 * object as its mark. Where that call reaches the cache's interceptor, {@link #intercept} takes
 * Spring's place: it evaluates the one {@code @Cacheable} that had the hit, and runs the method
 * only if that leads to the same entry. No other cache is filled, and no put or evict is repeated.
 *
 * <p>The reload ends with the whole call, so outer advice can call again, and commit before that.
 */
final class Reload {

  /** The annotation as Spring evaluates it for the reload's arguments and context. */
  interface Evaluation {
    Collection<? extends Cache> caches();

    /** Evaluates the key anew, or returns null if the condition does not pass. */
    @Nullable Object key();

    /** Tells whether {@code unless} lets this value be stored. */
    boolean keeps(@Nullable Object value);

    /** Tells whether the key comes out the same on any thread. */
    boolean needsNoContext();
  }

  private final MethodPlan plan;
  private final CacheOperation operation;
  private final Renewal renewal;
  private final Consumer<@Nullable Throwable> onStray;

  /** Ends with the whole call. Outer advice may drop a publisher without subscribing to it. */
  private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();

  /** The latest attempt's failure, which outer advice may hide behind a fallback. */
  private volatile @Nullable Throwable failure;

  /**
   * Makes a reload.
   *
   * @param onStray hears that it could not come to its entry, and what it failed with, if anything
   */
  Reload(
      MethodPlan plan,
      CacheOperation operation,
      Renewal renewal,
      Consumer<@Nullable Throwable> onStray) {
    this.plan = plan;
    this.operation = operation;
    this.renewal = renewal;
    this.onStray = onStray;
  }

  CacheOperation operation() {
    return operation;
  }

  /** Makes the call. */
  @SuppressWarnings("FutureReturnValueIgnored") // The renewal has the outcome.
  void run(ProxyCall call) {
    Results.ofReload(call, this).whenComplete((value, thrown) -> end(thrown));
  }

  /** Does the interceptor's work, and returns the method's result to the outer advice. */
  @Nullable Object intercept(MethodInvocation invocation, Evaluation annotation) throws Throwable {
    Class<?> type = invocation.getMethod().getReturnType();
    Cache cache = findCache(annotation, plan.rulesFor(invocation.getArguments()));
    Object key = annotation.key();
    failure = null;
    try {
      if (cache == null || key == null) {
        throw new StrayException();
      } else if (Results.isAsync(type)) {
        return loadAsync(invocation, annotation, cache, key);
      }
      return Results.of(
          invocation.getMethod(),
          renewal.load(cache, key, () -> fetch(invocation, annotation, key)));
    } catch (RuntimeException | Error thrown) {
      noteFailure(thrown);
      throw Failures.unwrap(thrown);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Cache findCache(Evaluation annotation, EntryRules rules) {
    for (Cache cache : annotation.caches()) {
      if (plan.adapterOf(cache) == renewal.cache()) {
        return RuledCache.of(cache, renewal.cache(), rules);
      }
    }
    return null;
  }

  private @Nullable Object fetch(MethodInvocation invocation, Evaluation annotation, Object key) {
    Object value = ObjectUtils.unwrapOptional(proceed(invocation));
    boolean sync = operation instanceof CacheableOperation lookup && lookup.isSync();
    if (!sync && value != null && Results.isAsync(value.getClass())) {
      // The method declares a plain type, as Object is. Spring caches the later value all the same,
      // except with sync, where it caches the future itself.
      value = Results.await(value).join();
    }
    requireSameKey(annotation, key);
    return judged(annotation, value);
  }

  /**
   * As in any call, the method runs now, and its publisher when the outer advice subscribes. That
   * advice may put a tenant or a transaction into the subscriber's context.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The load has the outcome.
  private Object loadAsync(
      MethodInvocation invocation, Evaluation annotation, Cache cache, Object key) {
    Class<?> type = invocation.getMethod().getReturnType();
    CompletableFuture<Results.Awaiter> subscriber = new CompletableFuture<>();
    if (Results.isLazy(type)) {
      ended.thenRun(() -> subscriber.cancel(false));
    } else {
      subscriber.complete(Results::await);
    }
    CompletableFuture<@Nullable Object> loaded =
        renewal
            .loadAsync(cache, key, () -> fetchAsync(invocation, annotation, key, subscriber))
            .whenComplete((value, thrown) -> noteFailure(thrown));
    return Results.isLazy(type) ? Publishers.later(type, loaded, subscriber::complete) : loaded;
  }

  private CompletableFuture<@Nullable Object> fetchAsync(
      MethodInvocation invocation,
      Evaluation annotation,
      Object key,
      CompletableFuture<Results.Awaiter> subscriber) {
    Object result = proceed(invocation);
    requireSameKey(annotation, key);
    CompletableFuture<@Nullable Object> later =
        subscriber.thenCompose(awaiter -> renewal.resume(() -> awaiter.await(result)));
    return later.thenApply(
        value -> {
          if (annotation.needsNoContext()) {
            requireSameKey(annotation, key);
          }
          return judged(annotation, value);
        });
  }

  private static @Nullable Object proceed(MethodInvocation invocation) {
    try {
      return ExposeInvocationInterceptor.INSTANCE.invoke(invocation);
    } catch (Throwable thrown) {
      throw new ThrowableWrapper(thrown);
    }
  }

  /** The arguments still belong to the reader, who may have changed them while the method ran. */
  private static void requireSameKey(Evaluation annotation, Object key) {
    if (!key.equals(annotation.key())) {
      throw new StrayException();
    }
  }

  private @Nullable Object judged(Evaluation annotation, @Nullable Object value) {
    if (!annotation.keeps(value)) {
      renewal.reject();
    }
    return value;
  }

  private void noteFailure(@Nullable Throwable thrown) {
    if (thrown != null) {
      failure = Failures.unwrap(thrown);
    }
  }

  private void end(@Nullable Throwable thrown) {
    Throwable cause = failure != null || thrown == null ? failure : Failures.unwrap(thrown);
    ended.complete(null);
    if (!renewal.hasArrived() || cause instanceof StrayException) {
      // This is not the source's answer, so it must not drop the entry as a listed exception does.
      onStray.accept(cause instanceof StrayException ? null : cause);
      renewal.refuse(cause != null ? cause : new StrayException());
    } else if (cause != null) {
      renewal.fail(cause);
    } else {
      renewal.end();
    }
  }
}
