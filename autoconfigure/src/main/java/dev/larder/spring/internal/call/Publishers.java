package dev.larder.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.larder.spring.internal.cache.Stopwatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** All that needs Reactor, which is optional. Only a method with a reactive result comes here. */
final class Publishers {

  private Publishers() {}

  /** Returns a cached value as a {@code Mono}. */
  static Object mono(@Nullable Object cached) {
    return Mono.justOrEmpty(cached);
  }

  /** Returns a cached value, which as a rule is a list, as a {@code Flux}. */
  static Object flux(@Nullable Object cached) {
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
   * Returns a method's result with each subscription timed.
   *
   * @param first was started with the method, which may have done some of the work
   * @param later starts the stopwatch of any further subscription, such as a retry
   */
  static Object timed(Object result, Stopwatch first, Supplier<Stopwatch> later) {
    ReactiveAdapter adapter = adapter(result.getClass());
    Publisher<Object> source = adapter.toPublisher(result);
    AtomicBoolean subscribed = new AtomicBoolean();
    Supplier<Stopwatch> start = () -> subscribed.getAndSet(true) ? later.get() : first;
    return adapter.fromPublisher(
        adapter.isMultiValue()
            ? Flux.defer(() -> timed(Flux.from(source), start.get()))
            : Mono.defer(() -> timed(Mono.from(source), start.get())));
  }

  private static Flux<Object> timed(Flux<Object> source, Stopwatch stopwatch) {
    return source.doOnComplete(() -> stopwatch.stop(true)).doOnError(e -> stopwatch.stop(false));
  }

  private static Mono<Object> timed(Mono<Object> source, Stopwatch stopwatch) {
    return source.doOnSuccess(value -> stopwatch.stop(true)).doOnError(e -> stopwatch.stop(false));
  }

  private static ReactiveAdapter adapter(Class<?> type) {
    return requireNonNull(ReactiveAdapterRegistry.getSharedInstance().getAdapter(type));
  }
}
