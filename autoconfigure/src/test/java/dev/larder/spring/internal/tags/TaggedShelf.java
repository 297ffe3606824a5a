package dev.larder.spring.internal.tags;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Cached methods of every shape. Each tags by its key and by its result. */
@CacheTags("'key:' + #key")
class TaggedShelf {
  record Book(String author) {}

  enum Shape {
    PLAIN,
    SYNC,
    OPTIONAL,
    FUTURE,
    SYNC_FUTURE,
    MONO,
    SYNC_MONO,
    FLUX,
    PUT,
    FUTURE_PUT,
    MONO_PUT;

    /** Calls the method, whose value comes on another thread if it can. */
    Book call(TaggedShelf shelf, Object key, Supplier<Book> source) {
      return switch (this) {
        case PLAIN -> shelf.plain(key, source);
        case SYNC -> shelf.sync(key, source);
        case OPTIONAL -> shelf.optional(key, source).orElse(null);
        case FUTURE -> later(go -> shelf.future(key, go.thenApply(now -> source.get())));
        case SYNC_FUTURE -> later(go -> shelf.syncFuture(key, go.thenApply(now -> source.get())));
        case MONO -> later(go -> shelf.mono(key, mono(go, source)).toFuture());
        case SYNC_MONO -> later(go -> shelf.syncMono(key, mono(go, source)).toFuture());
        case FLUX ->
            later(go -> shelf.flux(key, mono(go, source).flux()).singleOrEmpty().toFuture());
        case PUT -> shelf.put(key, source);
        case FUTURE_PUT -> later(go -> shelf.futurePut(key, go.thenApply(now -> source.get())));
        case MONO_PUT -> later(go -> shelf.monoPut(key, mono(go, source)).toFuture());
      };
    }

    boolean puts() {
      return name().endsWith("PUT");
    }

    private static Mono<Book> mono(CompletableFuture<Void> go, Supplier<Book> source) {
      return Mono.fromFuture(go).then(Mono.fromSupplier(source));
    }

    private static Book later(Function<CompletableFuture<Void>, CompletableFuture<Book>> call) {
      CompletableFuture<Void> go = new CompletableFuture<>();
      CompletableFuture<Book> result = call.apply(go);
      TaggedApp.elsewhere(() -> go.complete(null));
      return result.join();
    }
  }

  private static final String AUTHOR = "'author:' + #result.author";

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public Book plain(Object key, Supplier<Book> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "books", key = "#key", sync = true)
  @CacheTags(AUTHOR)
  public Book sync(Object key, Supplier<Book> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public Optional<Book> optional(Object key, Supplier<Book> source) {
    return Optional.ofNullable(source.get());
  }

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public CompletableFuture<Book> future(Object key, CompletableFuture<Book> source) {
    return source;
  }

  @Cacheable(cacheNames = "books", key = "#key", sync = true)
  @CacheTags(AUTHOR)
  public CompletableFuture<Book> syncFuture(Object key, CompletableFuture<Book> source) {
    return source;
  }

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public Mono<Book> mono(Object key, Mono<Book> source) {
    return source;
  }

  @Cacheable(cacheNames = "books", key = "#key", sync = true)
  @CacheTags(AUTHOR)
  public Mono<Book> syncMono(Object key, Mono<Book> source) {
    return source;
  }

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags("#result.!['author:' + author]")
  public Flux<Book> flux(Object key, Flux<Book> source) {
    return source;
  }

  @CachePut(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public Book put(Object key, Supplier<Book> source) {
    return source.get();
  }

  @CachePut(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public CompletableFuture<Book> futurePut(Object key, CompletableFuture<Book> source) {
    return source;
  }

  @CachePut(cacheNames = "books", key = "#key")
  @CacheTags(AUTHOR)
  public Mono<Book> monoPut(Object key, Mono<Book> source) {
    return source;
  }

  @Cacheable(cacheNames = "books", key = "#key")
  @CacheTags("{#given, #result.length()}")
  public String given(Object key, Object given, String text) {
    return text;
  }

  @CacheEvictTags("'author:' + #author")
  public Object change(String author, Supplier<?> body) {
    return body.get();
  }

  @CacheEvictTags(value = "'author:' + #author", cacheNames = "others", beforeInvocation = true)
  public Object changeOthers(String author, Supplier<?> body) {
    return body.get();
  }

  @CacheEvictTags({"#result", "#tags"})
  public Object evictResult(Object tags, Object returned) {
    return returned;
  }
}
