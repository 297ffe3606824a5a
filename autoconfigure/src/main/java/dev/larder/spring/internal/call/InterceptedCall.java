package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.cache.FillingCache;
import dev.larder.spring.internal.cache.Rollbacks;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * One call on its way through Spring's interceptor, which runs the method by {@link #invoke}. It
 * knows which of Larder's caches the call has missed, and counts the method's run as their load.
 *
 * <p>No field is volatile: Spring passes a call to another thread only through a future or a
 * signal.
 */
final class InterceptedCall implements CacheOperationInvoker, FillingCache.Caller {

  /** Carries a call past Spring's private methods, to the hooks that they call on this thread. */
  private static final ThreadLocal<@Nullable InterceptedCall> CURRENT = new ThreadLocal<>();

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

  /** A hit that is due for a refresh, and the {@code @Cacheable} that had it. */
  record DueHit(CacheOperation operation, CacheAdapter cache, ValueWrapper hit) {}

  private final MethodInvocation invocation;
  private final MethodPlan plan;
  private final @Nullable Evaluated evaluated;
  private final EntryRules rules;
  private final Fillings fillings = new Fillings();
  private boolean entered;

  /** Tells whether a {@code @CachePut} applies. Null if the method has none. */
  private @Nullable BooleanSupplier puts;

  /** The {@code @Cacheable} whose key Spring is looking up, until the method runs. */
  private @Nullable CacheOperation lookup;

  private @Nullable DueHit dueHit;

  /** What the method has thrown, if it has. */
  private @Nullable Throwable thrown;

  /** Set if Spring's result may fail with a {@link HiddenTimeout}. */
  private boolean hidesTimeout;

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
    this.rules = plan.rulesFor(invocation.getArguments());
  }

  /** Returns the innermost call that this thread is in. */
  static @Nullable InterceptedCall current() {
    return CURRENT.get();
  }

  /** Hears from a cache of a hit on this thread that is due for a refresh. */
  static void noteDueHit(CacheAdapter cache, ValueWrapper hit) {
    InterceptedCall call = CURRENT.get();
    if (call != null && call.lookup != null) {
      call.dueHit = new DueHit(call.lookup, cache, hit);
    }
  }

  /** Has Spring execute the call, and returns what the caller gets. */
  @Nullable Object through(Supplier<@Nullable Object> spring) throws Throwable {
    InterceptedCall outer = CURRENT.get();
    CURRENT.set(this);
    try {
      Object result = spring.get();
      if (hidesTimeout) {
        return Results.guarded(result, HiddenTimeout::reveal);
      }
      throwIfDoomed();
      return (late || pending) && fillings.anyGuarded()
          ? Results.guarded(result, fillings::guard)
          : result;
    } catch (ThrowableWrapper e) {
      ValueWrapper standIn = fillings.standIn();
      if (standIn == null) {
        throw e.getOriginal();
      }
      throwIfDoomed();
      return Results.of(invocation.getMethod(), standIn.get());
    } finally {
      CURRENT.set(outer);
      leave();
    }
  }

  /**
   * No old value hides a failure that has marked the caller's transaction for rollback. The caller
   * would fail all the same, at its commit, and with an exception that does not say why.
   */
  private void throwIfDoomed() throws Throwable {
    if (thrown != null
        && !Results.isAsync(invocation.getMethod().getReturnType())
        && Rollbacks.isCertain()) {
      throw thrown;
    }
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
  @SuppressWarnings("ReferenceEquality")
  Collection<? extends Cache> enter(
      CacheOperation operation, Collection<? extends Cache> resolved, KeyedOperation annotation) {
    entered = true;
    if (operation instanceof CacheableOperation lookup
        && lookup.isSync()
        && rules == EntryRules.NONE) {
      // Spring hands the cache a loader, so the cache follows the miss by itself.
      if (evaluated == null) {
        // A method with a shortcut names its cache, and any other shows it only now.
        resolved.forEach(plan::adapterOf);
      }
      return resolved;
    }
    List<Cache> caches =
        FillingCache.forOperation(
            operation, resolved, invocation.getMethod(), plan::adapterOf, this);
    for (Cache cache : caches) {
      if (cache instanceof FillingCache filling) {
        fillings.add(filling, annotation);
      }
    }
    return caches;
  }

  /** Hears of a {@code @CachePut} on the method, and how to tell whether it applies. */
  void expectPut(BooleanSupplier applies) {
    BooleanSupplier others = puts;
    puts = others == null ? applies : () -> others.getAsBoolean() || applies.getAsBoolean();
  }

  @Override
  public EntryRules rules() {
    return rules;
  }

  @Override
  public boolean onlyReads() {
    return puts == null || !puts.getAsBoolean();
  }

  /** Hears that Spring has the key of a {@code @Cacheable}, or of another operation if null. */
  void expectLookup(@Nullable CacheOperation operation) {
    lookup = operation;
  }

  /** Returns the hit that this call should refresh, if any. */
  @Nullable DueHit dueHit() {
    return dueHit != null && onlyReads() ? dueHit : null;
  }

  /** Returns a {@code sync} load's future as Spring is to see it. */
  <T> CompletableFuture<T> hideTimeout(CompletableFuture<T> answer) {
    hidesTimeout = true;
    return HiddenTimeout.hide(answer);
  }

  /**
   * Hears that a cache will tell only later whether it has the key, as when it asks Redis. Spring
   * then looks no further, yet after a miss it puts the result under every {@code @Cacheable} of
   * the method. Their keys are claimed now, so that those puts are fills too.
   */
  void expectLateAnswer() {
    late = true;
    fillings.claimUnasked();
  }

  /** Gives back the claims under which nothing can be put, now that Spring has returned. */
  private void leave() {
    caller = null;
    if (!late) {
      fillings.endTurns();
      if (!pending) {
        fillings.endMisses();
      }
    }
  }

  @Override
  public @Nullable Object invoke() {
    lookup = null;
    dueHit = null;
    Class<?> type = invocation.getMethod().getReturnType();
    boolean future = CompletableFuture.class.isAssignableFrom(type);
    try {
      Object result = fillings.anyMissed() ? runAsLoad() : runMethod();
      if (puts != null) {
        rules.expectResult();
      }
      return late && !future ? Publishers.asReactors(type, result) : result;
    } catch (Throwable failure) {
      if (!late) {
        thrown = failure;
        throw new ThrowableWrapper(failure);
      }
      // Nobody is left on the stack to take Spring's wrapper off.
      return future ? CompletableFuture.failedFuture(failure) : Publishers.failed(type, failure);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Object runMethod() throws Throwable {
    // Inner aspects look for the invocation in a thread-local, which only the call itself has.
    return Thread.currentThread() == caller
        ? invocation.proceed()
        : ExposeInvocationInterceptor.INSTANCE.invoke(invocation);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It goes to the caller.
  private @Nullable Object runAsLoad() throws Throwable {
    // A publisher's run begins with its subscription, since without one it would never end.
    MethodRun run = plan.isLazy() ? null : fillings.start(false, false);
    Supplier<MethodRun> first = () -> run != null ? run : fillings.start(true, true);
    Object result;
    try {
      result = runMethod();
    } catch (Throwable failure) {
      first.get().end(failure);
      throw failure;
    }
    if (result == null || !Results.isAsync(result.getClass())) {
      first.get().end(null);
      return result;
    }
    pending = true;
    if (result instanceof CompletableFuture<?> future) {
      MethodRun running = first.get().leaveThread();
      return future.whenComplete((value, failure) -> running.end(failure));
    } else if (run != null) {
      run.leaveThread();
    }
    return Publishers.watched(
        result,
        run != null ? first : () -> first.get().leaveThread(),
        () -> fillings.start(false, true).leaveThread());
  }
}
