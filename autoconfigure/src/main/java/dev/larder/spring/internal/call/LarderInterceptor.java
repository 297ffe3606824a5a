package dev.larder.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.larder.LoadTimeoutException;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.cache.FillingCache;
import dev.larder.spring.internal.expression.NeedsSpelException;
import dev.larder.spring.internal.reload.ProxyCall;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleKeyGenerator;

/**
 * Spring's cache interceptor, with a shortcut for hits and a view of each miss.
 *
 * <p>Spring works out at every call which operations apply, which caches they name and what their
 * expressions mean, and that is nearly the whole cost of a hit. Here it is worked out once, as a
 * {@link MethodPlan}. If the plan has a {@link Shortcut}, a call makes its key from the arguments
 * and looks for a fresh entry. That look counts a hit or else nothing, and claims nothing.
 *
 * <p>Everything else runs through Spring's own code as an {@link InterceptedCall}: a miss, a stale
 * entry, a put, an evict, and whatever the plan does not fully understand. Spring is handed the
 * key, if one was made, and sees each of Larder's caches as a {@link FillingCache}, whichever
 * resolver found it.
 *
 * <p>On either way, a hit that is due for a refresh starts a {@link Reload}, which comes by here
 * again.
 *
 * <p>{@link SpringHooks} lists the protected methods that this class relies on.
 */
@SuppressWarnings("serial") // Spring's interceptor cannot really be serialized either.
final class LarderInterceptor extends CacheInterceptor {

  /** The ways in which an expression can reach beyond the arguments: beans, types, the target. */
  private static final Pattern BEYOND_ARGUMENTS = Pattern.compile("@|T\\(|target|new ");

  /** Spring has such a map too, but builds the text of an operation to look each one up. */
  private final Map<MethodPlan, CacheOperationMetadata> firstMetadata = new ConcurrentHashMap<>();

  private final CacheInterceptor replaced;
  private final ListableBeanFactory beans;
  private final Reloads reloads;
  private final SpringTrace trace = new SpringTrace(this, logger);

  /** Null until all singletons exist. Before that Spring caches nothing. */
  private volatile @Nullable MethodPlans plans;

  /** Takes over the configuration of Spring's interceptor, and makes none of its beans early. */
  LarderInterceptor(CacheInterceptor replaced, ListableBeanFactory beans) {
    this.replaced = replaced;
    this.beans = beans;
    this.reloads = new Reloads(beans);
    configure(
        replaced::getErrorHandler, replaced::getKeyGenerator, replaced::getCacheResolver, null);
    setCacheOperationSource(replaced.getCacheOperationSource());
    setBeanFactory(beans);
  }

  @Override
  public void afterSingletonsInstantiated() {
    super.afterSingletonsInstantiated();
    // The code that made it may have put it into a proxy of its own.
    replaced.afterSingletonsInstantiated();
    plans = new MethodPlans(new Planner(this, beans));
  }

  @Override
  public void setCacheOperationSource(@Nullable CacheOperationSource source) {
    super.setCacheOperationSource(source);
    forgetPlans();
  }

  @Override
  public void setCacheOperationSources(CacheOperationSource... sources) {
    super.setCacheOperationSources(sources);
    forgetPlans();
  }

  private void forgetPlans() {
    if (plans != null) {
      plans = new MethodPlans(new Planner(this, beans));
    }
  }

  @Nullable MethodPlans plans() {
    return plans;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    MethodPlans known = plans;
    Object target = invocation.getThis();
    if (known == null || target == null) {
      return super.invoke(invocation);
    }
    if (ProxyCall.markOf(invocation) instanceof Reload reload) {
      return reload.intercept(invocation, evaluate(reload.operation(), invocation, target));
    }
    MethodPlan plan = known.of(invocation.getMethod(), target);
    Shortcut shortcut = plan.shortcut();
    if (shortcut == null) {
      return throughSpring(new InterceptedCall(invocation, plan, null));
    }
    boolean passing;
    Object key;
    try {
      @Nullable Object[] args = shortcut.flatten(invocation.getArguments());
      passing = shortcut.condition().isTrue(target, args);
      key = passing ? shortcut.key().value(target, args) : null;
    } catch (NeedsSpelException e) {
      Object result = throughSpring(new InterceptedCall(invocation, plan, null));
      // SpEL has coped where the shortcut could not, so later calls should not try both.
      plan.dropShortcut();
      return result;
    }
    ValueWrapper hit = key == null ? null : shortcut.probe(key);
    if (hit == null) {
      return throughSpring(
          new InterceptedCall(invocation, plan, new InterceptedCall.Evaluated(passing, key)));
    } else if (shortcut.caches().get(0).isDue(hit)) {
      reloads.start(invocation, plan, plan.operations().get(0), shortcut.caches().get(0), hit);
    }
    return shortcut.result().apply(hit.get());
  }

  private @Nullable Object throughSpring(InterceptedCall call) throws Throwable {
    MethodInvocation invocation = call.invocation();
    Object target = requireNonNull(invocation.getThis());
    trace.keepCategory();
    Object result =
        call.through(
            () -> execute(call, target, invocation.getMethod(), invocation.getArguments()));
    InterceptedCall.DueHit due = call.dueHit();
    if (due != null) {
      reloads.start(invocation, call.plan(), due.operation(), due.cache(), due.hit());
    }
    return result;
  }

  private Reload.Evaluation evaluate(
      CacheOperation operation, MethodInvocation invocation, Object target) {
    Class<?> targetClass = AopProxyUtils.ultimateTargetClass(target);
    return new OperationOfReload(
        getCacheOperationMetadata(operation, invocation.getMethod(), targetClass),
        invocation.getArguments(),
        target);
  }

  @Override
  protected CacheOperationContext getOperationContext(
      CacheOperation operation,
      Method method,
      @Nullable Object[] args,
      Object target,
      Class<?> targetClass) {
    InterceptedCall call = InterceptedCall.current();
    if (call == null) {
      return super.getOperationContext(operation, method, args, target, targetClass);
    }
    boolean first = call.isFirst(operation);
    CacheOperationMetadata metadata = first ? firstMetadata.get(call.plan()) : null;
    if (metadata == null) {
      metadata = getCacheOperationMetadata(operation, method, targetClass);
      if (first) {
        firstMetadata.put(call.plan(), metadata);
      }
    }
    return new OperationOfCall(metadata, args, target, call, first ? call.evaluated() : null);
  }

  /** Spares a miss the resolver where the plan knows its answer. */
  @Override
  protected Collection<? extends Cache> getCaches(
      CacheOperationInvocationContext<CacheOperation> context, CacheResolver resolver) {
    InterceptedCall call = InterceptedCall.current();
    Shortcut shortcut =
        call != null && call.isFirst(context.getOperation()) ? call.plan().shortcut() : null;
    if (call != null && shortcut != null && shortcut.isOutdated()) {
      requireNonNull(plans).renew(call.plan());
      shortcut = null;
    }
    return shortcut != null && shortcut.stillResolved().getAsBoolean()
        ? shortcut.caches()
        : super.getCaches(context, resolver);
  }

  // These three do as Spring's own, but show the error handler the cache that the resolver gave.

  @Override
  protected @Nullable ValueWrapper doGet(Cache cache, Object key) {
    try {
      return cache.get(key);
    } catch (LoadTimeoutException e) {
      // A handler that only logs it would send every waiter into the source that hangs.
      throw e;
    } catch (RuntimeException e) {
      getErrorHandler().handleCacheGetError(e, FillingCache.unwrap(cache), key);
      return null;
    }
  }

  @Override
  protected @Nullable CompletableFuture<?> doRetrieve(Cache cache, Object key) {
    CompletableFuture<?> answer;
    try {
      answer = cache.retrieve(key);
    } catch (RuntimeException e) {
      getErrorHandler().handleCacheGetError(e, FillingCache.unwrap(cache), key);
      return null;
    }
    if (answer != null && cache instanceof FillingCache filling && filling.hasMissed()) {
      requireNonNull(InterceptedCall.current()).expectLateAnswer();
    }
    return answer;
  }

  @Override
  protected void doPut(Cache cache, Object key, @Nullable Object value) {
    try {
      cache.put(key, value);
    } catch (RuntimeException e) {
      getErrorHandler().handleCachePutError(e, FillingCache.unwrap(cache), key, value);
    }
  }

  @Override
  protected <T> CompletableFuture<T> doRetrieve(
      Cache cache, Object key, Supplier<CompletableFuture<T>> loader) {
    CompletableFuture<T> answer = super.doRetrieve(cache, key, loader);
    InterceptedCall call = InterceptedCall.current();
    if (call == null || (answer.isDone() && !answer.isCompletedExceptionally())) {
      return answer;
    }
    CacheAdapter adapter = call.plan().adapterOf(cache);
    return adapter != null && adapter.limitsWaits() ? call.hideTimeout(answer) : answer;
  }

  /** The {@code @Cacheable} of a reload, evaluated by Spring. */
  private final class OperationOfReload extends CacheOperationContext implements Reload.Evaluation {

    OperationOfReload(CacheOperationMetadata metadata, @Nullable Object[] args, Object target) {
      super(metadata, args, target);
    }

    @Override
    public Collection<? extends Cache> caches() {
      return getCaches();
    }

    @Override
    public @Nullable Object key() {
      return isConditionPassing(null) ? generateKey(null) : null;
    }

    @Override
    public boolean keeps(@Nullable Object value) {
      return canPutToCache(value);
    }

    @Override
    public boolean needsNoContext() {
      CacheOperation operation = getOperation();
      return operation.getKey().isEmpty()
          ? operation.getKeyGenerator().isEmpty()
              && getKeyGenerator().getClass() == SimpleKeyGenerator.class
          : !BEYOND_ARGUMENTS.matcher(operation.getKey()).find();
    }
  }

  /** One operation of one call, which reuses what the shortcut has evaluated. */
  private final class OperationOfCall extends CacheOperationContext
      implements InterceptedCall.KeyedOperation {
    private final InterceptedCall call;
    private final InterceptedCall.@Nullable Evaluated evaluated;
    private final Collection<? extends Cache> caches;

    OperationOfCall(
        CacheOperationMetadata metadata,
        @Nullable Object[] args,
        Object target,
        InterceptedCall call,
        InterceptedCall.@Nullable Evaluated evaluated) {
      super(metadata, args, target);
      this.call = call;
      this.evaluated = evaluated;
      this.caches = call.enter(getOperation(), super.getCaches(), this);
      if (getOperation() instanceof CachePutOperation put) {
        call.expectPut(() -> put.getCondition().contains("result") || isConditionPassing(null));
      }
    }

    @Override
    protected Collection<? extends Cache> getCaches() {
      return caches;
    }

    @Override
    protected boolean isConditionPassing(@Nullable Object result) {
      return evaluated != null ? evaluated.passing() : super.isConditionPassing(result);
    }

    @Override
    protected @Nullable Object generateKey(@Nullable Object result) {
      Object key = evaluated != null ? evaluated.key() : super.generateKey(result);
      call.expectLookup(getOperation() instanceof CacheableOperation lookup ? lookup : null);
      return key;
    }

    @Override
    protected boolean canPutToCache(@Nullable Object value) {
      boolean kept = super.canPutToCache(value);
      for (Cache cache : caches) {
        if (!kept && cache instanceof FillingCache filling) {
          filling.reject();
        }
      }
      return kept;
    }

    @Override
    protected @Nullable Object getGeneratedKey() {
      return evaluated != null ? evaluated.key() : super.getGeneratedKey();
    }

    @Override
    public @Nullable Object keyIfCached() {
      if (!isConditionPassing(null)) {
        return null;
      }
      Object key = getGeneratedKey();
      return key != null ? key : generateKey(null);
    }
  }
}
