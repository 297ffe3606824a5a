package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.larder.spring.internal.cache.BatchSource;
import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.call.Results;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One call's method, as the source of one try at its missing ids.
 *
 * <p>A method that returns a publisher is called at once, as under {@code @Cacheable}, so that it
 * sees the thread-locals from which the keys were made. The publisher is subscribed to when the
 * caller's is, and in that subscriber's context.
 */
final class EachSource implements BatchSource {
  /** Calls the method with these ids in place of the caller's. */
  interface Invoker {
    @Nullable Object invoke(List<@Nullable Object> ids) throws Throwable;
  }

  private final EachValues values;
  private final EachRoot call;
  private final Invoker method;
  private final CompletableFuture<Results.Awaiter> subscriber = new CompletableFuture<>();

  /**
   * The publishers that have given no result yet, by their ids. A retry subscribes to them again.
   */
  private final Map<List<@Nullable Object>, Object> unanswered;

  private volatile @Nullable Throwable thrown;

  EachSource(EachValues values, EachRoot call, Invoker method) {
    this(values, call, method, new ConcurrentHashMap<>());
  }

  private EachSource(
      EachValues values,
      EachRoot call,
      Invoker method,
      Map<List<@Nullable Object>, Object> unanswered) {
    this.values = values;
    this.call = call;
    this.method = method;
    this.unanswered = unanswered;
    if (!values.shape.isLazy()) {
      subscribe(Results::await);
    }
  }

  /** Returns the source for a subscriber that tries again. */
  EachSource again() {
    return new EachSource(values, call, method, unanswered);
  }

  /** Starts the runs, unless an earlier subscriber has. */
  void subscribe(Results.Awaiter awaiter) {
    subscriber.complete(awaiter);
  }

  /** Returns what a method that blocks has thrown, if it has. */
  @Nullable Throwable thrown() {
    return thrown;
  }

  @Override
  public CompletableFuture<?> wanted() {
    return subscriber;
  }

  @Override
  public Supplier<CompletableFuture<List<@Nullable Object>>> prepare(List<@Nullable Object> ids) {
    if (!values.shape.isLazy()) {
      return () -> valuesOf(ids, run(ids));
    }
    try {
      Object known = unanswered.get(ids);
      Object publisher = known != null ? known : invokeAsync(ids);
      unanswered.put(ids, publisher);
      return () ->
          valuesOf(
              ids,
              subscriber
                  .thenCompose(awaiter -> awaiter.await(publisher))
                  .thenApply(
                      result -> {
                        unanswered.remove(ids);
                        return result;
                      }));
    } catch (Throwable failure) {
      return () -> failedFuture(failure);
    }
  }

  private CompletableFuture<?> run(List<@Nullable Object> ids) {
    boolean blocks = values.shape.wrapper() == null;
    try {
      return blocks
          ? completedFuture(method.invoke(ids))
          : ((CompletionStage<?>) invokeAsync(ids)).toCompletableFuture();
    } catch (Throwable failure) {
      thrown = failure;
      // A caller of a method for one key, who may be waiting for this run, expects the wrapper.
      boolean wraps = blocks && !(failure instanceof Error);
      return failedFuture(wraps ? new ThrowableWrapper(failure) : failure);
    }
  }

  private Object invokeAsync(List<@Nullable Object> ids) throws Throwable {
    return requireNonNull(
        method.invoke(ids), "The method returned null instead of a future or a publisher");
  }

  private CompletableFuture<List<@Nullable Object>> valuesOf(
      List<@Nullable Object> ids, CompletableFuture<?> result) {
    return result.thenApply(given -> values.of(ids, given, call));
  }

  @Override
  public int batchSize() {
    return values.batchSize;
  }

  @Override
  public EntryRules rulesFor(@Nullable Object id) {
    return values.rules.forElement(call.args(), id);
  }

  @Override
  public boolean mayReject() {
    return values.unless != null;
  }

  @Override
  public boolean rejects(@Nullable Object id, @Nullable Object value) {
    return values.unless != null && values.unless.holdsFor(call, id, value);
  }
}
