package dev.larder.spring.internal.call;

import dev.larder.spring.internal.reload.ProxyCall;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ObjectUtils;

/** Converts between what methods return and what caches hold, as Spring does. */
public final class Results {

  /** Decides how one caller's wait for a future, or for one subscription, ends. */
  interface Guard {
    /** Sees to it that the waiter is completed. A {@code Flux}'s value is a list. */
    void guard(CompletableFuture<?> result, CompletableFuture<@Nullable Object> waiter);
  }

  /** Gets the value of a future or a publisher, as {@link #await} does. */
  public interface Awaiter {
    CompletableFuture<@Nullable Object> await(@Nullable Object result);
  }

  private Results() {}

  /** Tells whether Spring caches the later value of such a result, instead of the result. */
  static boolean isAsync(Class<?> type) {
    return CompletableFuture.class.isAssignableFrom(type) || ReactiveTypes.include(type);
  }

  /** Tells whether such a result does its work only once it is subscribed to, if ever. */
  public static boolean isLazy(Class<?> type) {
    return !CompletionStage.class.isAssignableFrom(type) && ReactiveTypes.include(type);
  }

  /** Returns a cached value as the method's result. */
  @SuppressWarnings("FutureReturnValueIgnored") // It goes to the caller.
  static @Nullable Object of(Method method, @Nullable Object cached) {
    Class<?> type = method.getReturnType();
    if (type == Optional.class) {
      return cached instanceof Optional ? cached : Optional.ofNullable(cached);
    } else if (KotlinDetector.isSuspendingFunction(method) || !isAsync(type)) {
      return cached;
    }
    CompletableFuture<@Nullable Object> done = CompletableFuture.completedFuture(cached);
    return isLazy(type) ? Publishers.later(type, done, awaiter -> {}) : done;
  }

  /** Returns the value that Spring would cache for a result. It subscribes to a publisher. */
  public static CompletableFuture<@Nullable Object> await(@Nullable Object result) {
    if (result instanceof CompletableFuture<?> future) {
      return future.thenApply(value -> value);
    }
    return result != null && ReactiveTypes.include(result.getClass())
        ? Publishers.await(result)
        : CompletableFuture.completedFuture(result);
  }

  /**
   * Runs the action with the result's value: now, or when a future or a publisher succeeds, before
   * its caller hears of that. A subscriber that cancels runs it too, with what has come so far.
   *
   * @param needsValue whether the elements of a {@code Flux} must be kept for the action
   */
  public static @Nullable Object afterSuccess(
      @Nullable Object result, boolean needsValue, Consumer<@Nullable Object> action) {
    if (result instanceof CompletionStage<?> stage) {
      // The caller gets a further stage. Were it to cancel this one, the action would be skipped.
      return stage
          .thenApply(
              value -> {
                action.accept(ObjectUtils.unwrapOptional(value));
                return value;
              })
          .thenApply(value -> value);
    } else if (result != null && ReactiveTypes.include(result.getClass())) {
      return Publishers.afterSuccess(result, needsValue, action);
    }
    action.accept(ObjectUtils.unwrapOptional(result));
    return result;
  }

  /** Makes a reload's call and returns its outcome. Nobody else would subscribe to a publisher. */
  public static CompletableFuture<?> ofReload(ProxyCall call, Object mark) {
    try {
      Object result = call.make(mark);
      return result instanceof Future<?> future && !(result instanceof CompletableFuture)
          ? waitFor(future)
          : await(result);
    } catch (Throwable thrown) {
      return CompletableFuture.failedFuture(thrown);
    }
  }

  /**
   * {@code @Async} gives a plain future for a method that declares one, and only waiting ends it.
   */
  private static CompletableFuture<?> waitFor(Future<?> future) throws InterruptedException {
    try {
      return CompletableFuture.completedFuture(future.get());
    } catch (ExecutionException e) {
      return CompletableFuture.failedFuture(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** Returns a future or a publisher under the guard, and any other result as it is. */
  @SuppressWarnings("FutureReturnValueIgnored") // It goes to the caller.
  static @Nullable Object guarded(@Nullable Object result, Guard guard) {
    if (result instanceof CompletableFuture<?> future) {
      CompletableFuture<@Nullable Object> waiter = new CompletableFuture<>();
      guard.guard(future, waiter);
      return waiter;
    }
    return result != null && ReactiveTypes.include(result.getClass())
        ? Publishers.guarded(result, guard)
        : result;
  }
}
