package dev.larder.spring.internal.cache;

import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** The ways to write a {@code @Cacheable} method, which Spring serves through different calls. */
enum Style {
  PLAIN((books, key) -> CompletableFuture.completedFuture(books.plain(key))),
  SYNC((books, key) -> CompletableFuture.completedFuture(books.sync(key))),
  FUTURE(Books::future),
  FUTURE_SYNC(Books::futureSync),
  MONO((books, key) -> books.mono(key).toFuture()),
  MONO_SYNC((books, key) -> books.monoSync(key).toFuture()),
  FLUX((books, key) -> books.flux(key).singleOrEmpty().toFuture()),
  FLUX_SYNC((books, key) -> books.fluxSync(key).singleOrEmpty().toFuture());

  static final String WITH_SYNC = ".*SYNC";
  static final String WITHOUT_SYNC = "PLAIN|FUTURE|MONO|FLUX";

  private final BiFunction<Books, String, CompletableFuture<String>> method;

  Style(BiFunction<Books, String, CompletableFuture<String>> method) {
    this.method = method;
  }

  /** Calls the method on this thread and waits for its result. */
  String get(Books books, String key) {
    return Call.result(method.apply(books, key));
  }

  /** Starts a call. One that must not block runs on the test's thread, which shows it does not. */
  Call<String> start(Books books, String key) {
    return this == PLAIN || this == SYNC
        ? Call.onNewThread(() -> get(books, key))
        : new Call<>(method.apply(books, key), null);
  }
}
