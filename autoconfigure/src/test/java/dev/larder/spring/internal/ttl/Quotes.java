package dev.larder.spring.internal.ttl;

import dev.larder.spring.CacheTtl;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One method in every shape. Each stores what its source gives, for the TTL that it is passed. */
@CacheConfig(cacheNames = "quotes")
class Quotes {

  @Retention(RetentionPolicy.RUNTIME)
  @Cacheable(key = "#key")
  @CacheTtl("#ttl")
  @interface Plain {}

  @Retention(RetentionPolicy.RUNTIME)
  @Cacheable(key = "#key", sync = true)
  @CacheTtl("#ttl")
  @interface Sync {}

  @Retention(RetentionPolicy.RUNTIME)
  @CachePut(key = "#key")
  @CacheTtl("#ttl")
  @interface Put {}

  interface Call {
    Object make(Quotes quotes, String key, Object ttl, Supplier<Object> source);
  }

  enum Shape {
    PLAIN(Quotes::plain),
    SYNC(Quotes::sync),
    PUT(Quotes::put),
    OPTIONAL((quotes, key, ttl, source) -> quotes.optional(key, ttl, source).orElse(null)),
    FUTURE((quotes, key, ttl, source) -> quotes.future(key, ttl, source).join()),
    SYNC_FUTURE((quotes, key, ttl, source) -> quotes.syncFuture(key, ttl, source).join()),
    PUT_FUTURE((quotes, key, ttl, source) -> quotes.putFuture(key, ttl, source).join()),
    MONO((quotes, key, ttl, source) -> quotes.mono(key, ttl, source).block()),
    SYNC_MONO((quotes, key, ttl, source) -> quotes.syncMono(key, ttl, source).block()),
    PUT_MONO((quotes, key, ttl, source) -> quotes.putMono(key, ttl, source).block()),
    FLUX((quotes, key, ttl, source) -> quotes.flux(key, ttl, source).blockLast()),
    SYNC_FLUX((quotes, key, ttl, source) -> quotes.syncFlux(key, ttl, source).blockLast());

    final Call call;

    Shape(Call call) {
      this.call = call;
    }
  }

  @Plain
  Object plain(String key, Object ttl, Supplier<Object> source) {
    return source.get();
  }

  @Sync
  Object sync(String key, Object ttl, Supplier<Object> source) {
    return source.get();
  }

  @Put
  Object put(String key, Object ttl, Supplier<Object> source) {
    return source.get();
  }

  @Plain
  Optional<Object> optional(String key, Object ttl, Supplier<Object> source) {
    return Optional.ofNullable(source.get());
  }

  @Plain
  CompletableFuture<Object> future(String key, Object ttl, Supplier<Object> source) {
    return CompletableFuture.completedFuture(source.get());
  }

  @Sync
  CompletableFuture<Object> syncFuture(String key, Object ttl, Supplier<Object> source) {
    return CompletableFuture.completedFuture(source.get());
  }

  @Put
  CompletableFuture<Object> putFuture(String key, Object ttl, Supplier<Object> source) {
    return CompletableFuture.completedFuture(source.get());
  }

  @Plain
  Mono<Object> mono(String key, Object ttl, Supplier<Object> source) {
    return Mono.fromSupplier(source);
  }

  @Sync
  Mono<Object> syncMono(String key, Object ttl, Supplier<Object> source) {
    return Mono.fromSupplier(source);
  }

  @Put
  Mono<Object> putMono(String key, Object ttl, Supplier<Object> source) {
    return Mono.fromSupplier(source);
  }

  @Plain
  Flux<Object> flux(String key, Object ttl, Supplier<Object> source) {
    return Mono.fromSupplier(source).flux();
  }

  @Sync
  Flux<Object> syncFlux(String key, Object ttl, Supplier<Object> source) {
    return Mono.fromSupplier(source).flux();
  }

  @Cacheable(key = "#key")
  @CacheTtl("#result.size() + 'm'")
  Mono<List<String>> bySize(String key, List<String> result) {
    return Mono.just(result);
  }

  @Cacheable(key = "#key", sync = true)
  Object unannotated(String key) {
    return key;
  }
}
