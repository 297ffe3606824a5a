package dev.larder.spring.internal.call;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** All that needs Reactor, which is optional. Only a method with a reactive result comes here. */
public final class Publishers {

  private Publishers() {}

  /** Returns a cached value as a {@code Mono}. */
  static Object mono(@Nullable Object cached) {
    return Mono.justOrEmpty(cached);
  }

  /** Returns a cached value, which as a rule is a list, as a {@code Flux}. */
  static Flux<?> flux(@Nullable Object cached) {
    return cached instanceof Iterable<?> elements
        ? Flux.fromIterable(elements)
        : Mono.justOrEmpty(cached).flux();
  }

  /**
   * Returns a method's result as a {@code Mono} or {@code Flux}. After a late miss Spring casts it
   * to one of them, whatever the method declares, and converts it back for the caller.
   */
  static Object asReactors(Class<?> declared, @Nullable Object result) {
    ReactiveAdapter adapter = adapter(declared);
    return adapter.isMultiValue()
        ? Flux.from(adapter.toPublisher(result))
        : Mono.from(adapter.toPublisher(result));
  }

  /** As {@link #asReactors}, for a method that threw. */
  static Object failed(Class<?> declared, Throwable failure) {
    return adapter(declared).isMultiValue() ? Flux.error(failure) : Mono.error(failure);
  }

  /**
   * Returns a cached value that is still to come as a publisher of the declared type.
   *
   * @param onSubscribe gets the means to await another publisher in the subscriber's context
   */
  static Object later(
      Class<?> declared,
      CompletableFuture<@Nullable Object> cached,
      Consumer<Results.Awaiter> onSubscribe) {
    return deferred(
        declared,
        awaiter -> {
          onSubscribe.accept(awaiter);
          return cached;
        });
  }

  /** As {@link #later}, where each subscription asks for the value. */
  public static Object deferred(
      Class<?> declared, Function<Results.Awaiter, CompletableFuture<@Nullable Object>> cached) {
    return emitting(
        adapter(declared),
        Mono.deferContextual(
            context ->
                Mono.fromFuture(
                    cached.apply(
                        other -> whole(requireNonNull(other)).contextWrite(context).toFuture()),
                    true)));
  }

  /** Subscribes to a publisher, and returns its value, or its elements as a list. */
  static CompletableFuture<@Nullable Object> await(Object result) {
    return whole(result).contextCapture().toFuture();
  }

  /**
   * Returns a publisher with each subscription under the guard. A timeout does not cancel the
   * source, so its late value is still stored. The subscriber's own cancellation does.
   */
  static Object guarded(Object result, Results.Guard guard) {
    return emitting(
        adapter(result.getClass()),
        Mono.deferContextual(
            context -> {
              CompletableFuture<?> source = whole(result).contextWrite(context).toFuture();
              CompletableFuture<@Nullable Object> waiter = new CompletableFuture<>();
              guard.guard(source, waiter);
              return Mono.fromFuture(waiter, true)
                  .doOnCancel(
                      () -> {
                        if (waiter.cancel(false)) {
                          source.cancel(false);
                        }
                      });
            }));
  }

  /**
   * Returns a method's result with each subscription as a run.
   *
   * @param first gives the run of the first subscription, which the method has begun
   * @param later begins the run of any further one, such as a retry
   */
  static Object watched(Object result, Supplier<MethodRun> first, Supplier<MethodRun> later) {
    ReactiveAdapter adapter = adapter(result.getClass());
    Publisher<Object> source = adapter.toPublisher(result);
    AtomicBoolean subscribed = new AtomicBoolean();
    Supplier<MethodRun> start = () -> (subscribed.getAndSet(true) ? later : first).get();
    return adapter.fromPublisher(
        adapter.isMultiValue()
            ? Flux.defer(() -> watched(Flux.from(source), start.get()))
            : Mono.defer(() -> watched(Mono.from(source), start.get())));
  }

  /** See {@link Results#afterSuccess}. */
  static Object afterSuccess(Object result, boolean needsValue, Consumer<@Nullable Object> action) {
    ReactiveAdapter adapter = adapter(result.getClass());
    Publisher<Object> source = adapter.toPublisher(result);
    if (!adapter.isMultiValue()) {
      return adapter.fromPublisher(
          Mono.defer(
              () -> {
                Consumer<@Nullable Object> once = once(action);
                return Mono.from(source).doOnSuccess(once).doOnCancel(() -> once.accept(null));
              }));
    }
    return adapter.fromPublisher(
        Flux.defer(
            () -> {
              Consumer<@Nullable Object> once = once(action);
              Queue<Object> seen = new ConcurrentLinkedQueue<>();
              Runnable end = () -> once.accept(List.copyOf(seen));
              return Flux.from(source)
                  .doOnNext(needsValue ? seen::add : element -> {})
                  .doOnComplete(end)
                  .doOnCancel(end);
            }));
  }

  /** Some subscribers cancel after the last signal. */
  private static Consumer<@Nullable Object> once(Consumer<@Nullable Object> action) {
    AtomicBoolean done = new AtomicBoolean();
    return value -> {
      if (!done.getAndSet(true)) {
        action.accept(value);
      }
    };
  }

  private static Flux<Object> watched(Flux<Object> source, MethodRun run) {
    return source
        .contextWrite(Context.of(run.context()))
        .doOnComplete(() -> run.end(null))
        .doOnError(run::end)
        .doOnCancel(run::cancel);
  }

  private static Mono<Object> watched(Mono<Object> source, MethodRun run) {
    return source
        .contextWrite(Context.of(run.context()))
        .doOnSuccess(value -> run.end(null))
        .doOnError(run::end)
        .doOnCancel(run::cancel);
  }

  private static Mono<Object> whole(Object result) {
    ReactiveAdapter adapter = adapter(result.getClass());
    Publisher<Object> source = adapter.toPublisher(result);
    return adapter.isMultiValue()
        ? Flux.from(source).collectList().cast(Object.class)
        : Mono.from(source);
  }

  private static Object emitting(ReactiveAdapter adapter, Mono<Object> cached) {
    return adapter.fromPublisher(
        adapter.isMultiValue() ? cached.flatMapMany(Publishers::flux) : cached);
  }

  private static ReactiveAdapter adapter(Class<?> type) {
    return requireNonNull(ReactiveAdapterRegistry.getSharedInstance().getAdapter(type));
  }
}
