package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** Asynchronous return types that Spring adapts to Reactor's. */
enum OtherResult {
  STAGE((books, key) -> books.stageInBoth(key).toCompletableFuture()),
  FLOW((books, key) -> JdkFlowAdapter.flowPublisherToFlux(books.flow(key)).single().toFuture()),
  PUBLISHER((books, key) -> Flux.from(books.publisher(key)).single().toFuture());

  private final BiFunction<Books, String, CompletableFuture<String>> method;

  OtherResult(BiFunction<Books, String, CompletableFuture<String>> method) {
    this.method = method;
  }

  CompletableFuture<String> call(Books books, String key) {
    return method.apply(books, key);
  }
}
