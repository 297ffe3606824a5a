package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletableFuture;

/** How Spring treats {@code Cache.retrieve} for a method, which depends on its return type. */
enum ResultType {
  /** After a miss that is known at once, Spring goes on to the method's next cache. */
  FUTURE,

  /** {@code Mono} or {@code Flux}. Spring asks the first cache only, but puts into all of them. */
  REACTOR,

  /**
   * Anything else, such as {@code CompletionStage} or {@code Flow.Publisher}. Spring asks as it
   * does for {@link #REACTOR}, but after a future that ends in a miss it casts the method's result
   * to {@code Mono} or {@code Flux}, and fails. So a miss must be known at once, unless Larder's
   * interceptor converts the result.
   */
  OTHER;

  static ResultType of(Class<?> returnType) {
    if (CompletableFuture.class.isAssignableFrom(returnType)) {
      return FUTURE;
    }
    String name = returnType.getName();
    return name.equals("reactor.core.publisher.Mono") || name.equals("reactor.core.publisher.Flux")
        ? REACTOR
        : OTHER;
  }
}
