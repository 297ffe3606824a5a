package dev.larder.spring.internal.reload;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.List;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopContext;
import org.springframework.aop.framework.DefaultAdvisorChainFactory;
import org.springframework.aop.framework.ReflectiveMethodInvocation;
import org.springframework.util.ReflectionUtils;

/**
 * A call to a proxy that can be made again, from the proxy's first advice on and with a target that
 * is borrowed anew. A clone of the first invocation would skip the advice outside the cache, such
 * as method security.
 *
 * <p>It takes the steps that the proxy takes, so that the invocation itself can carry a mark. A
 * mark in a thread-local would be lost under {@code @Async} and reactive advice, which go on
 * elsewhere, and would be seen by nested calls.
 */
public final class ProxyCall {
  private final Advised proxy;
  private final Method method;
  private final @Nullable Object[] arguments;

  /** Clones keep the mark, as when an aspect proceeds or retries. */
  private static final class Marked extends ReflectiveMethodInvocation {
    final Object mark;

    Marked(
        ProxyCall call, @Nullable Object target, Class<?> type, List<Object> chain, Object mark) {
      super(call.proxy, target, call.method, call.arguments, type, chain);
      this.mark = mark;
    }
  }

  private ProxyCall(Advised proxy, Method method, @Nullable Object[] arguments) {
    this.proxy = proxy;
    this.method = method;
    this.arguments = arguments;
  }

  /** Returns the call that led to this invocation, or null if its proxy hides its advice. */
  public static @Nullable ProxyCall repeating(MethodInvocation invocation) {
    if (!(invocation instanceof ProxyMethodInvocation first
        && first.getProxy() instanceof Advised proxy)) {
      return null;
    }
    return new ProxyCall(proxy, first.getMethod(), first.getArguments().clone());
  }

  /** Returns this call with one argument replaced. */
  public ProxyCall with(int position, Object argument) {
    @Nullable Object[] changed = arguments.clone();
    changed[position] = argument;
    return new ProxyCall(proxy, method, changed);
  }

  /** Returns the mark that {@link #make} gave the invocation, or null for any other. */
  public static @Nullable Object markOf(MethodInvocation invocation) {
    return invocation instanceof Marked marked ? marked.mark : null;
  }

  /** Makes the call on this thread. */
  public @Nullable Object make(Object mark) throws Throwable {
    if (!proxy.isExposeProxy()) {
      return proceed(mark);
    }
    Object outer = expose(proxy);
    try {
      return proceed(mark);
    } finally {
      expose(outer);
    }
  }

  private @Nullable Object proceed(Object mark) throws Throwable {
    TargetSource targets = proxy.getTargetSource();
    Object target = requireNonNull(targets.getTarget(), "The proxy has no target");
    try {
      Class<?> type = target.getClass();
      List<Object> chain =
          DefaultAdvisorChainFactory.INSTANCE.getInterceptorsAndDynamicInterceptionAdvice(
              proxy, method, type);
      return new Marked(this, target, type, chain, mark).proceed();
    } finally {
      if (!targets.isStatic()) {
        targets.releaseTarget(target);
      }
    }
  }

  /** Sets what {@link AopContext#currentProxy} gives, which Spring lets only its proxies do. */
  private static @Nullable Object expose(@Nullable Object proxy) throws NoSuchMethodException {
    Method setter = AopContext.class.getDeclaredMethod("setCurrentProxy", Object.class);
    ReflectionUtils.makeAccessible(setter);
    return ReflectionUtils.invokeMethod(setter, null, proxy);
  }
}
