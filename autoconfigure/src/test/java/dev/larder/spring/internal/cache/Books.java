package dev.larder.spring.internal.cache;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Annotated methods of every kind, all reading one {@link Source}. */
@CacheConfig(cacheNames = "books")
class Books {
  private final Source source;

  Books(Source source) {
    this.source = source;
  }

  @Cacheable
  public String plain(String key) {
    return source.read();
  }

  @Cacheable(sync = true)
  public String sync(String key) {
    return source.read();
  }

  @Cacheable
  public CompletableFuture<String> future(String key) {
    return source.readAsync();
  }

  @Cacheable(sync = true)
  public CompletableFuture<String> futureSync(String key) {
    return source.readAsync();
  }

  @Cacheable
  public Mono<String> mono(String key) {
    return Mono.fromFuture(source::readAsync);
  }

  @Cacheable(sync = true)
  public Mono<String> monoSync(String key) {
    return Mono.fromFuture(source::readAsync);
  }

  @Cacheable
  public Flux<String> flux(String key) {
    return Mono.fromFuture(source::readAsync).flux();
  }

  @Cacheable(sync = true)
  public Flux<String> fluxSync(String key) {
    return Mono.fromFuture(source::readAsync).flux();
  }

  @Cacheable
  public Optional<String> optional(String key) {
    return Optional.ofNullable(source.read());
  }

  @Cacheable(unless = "true")
  public String vetoed(String key) {
    return source.read();
  }

  @Cacheable(cacheManager = "cacheManager")
  public String throughNamedManager(String key) {
    return source.read();
  }

  @Cacheable(sync = true, key = "#p0")
  public String syncFrom(String key, Supplier<String> loader) {
    return loader.get();
  }

  @Cacheable(sync = true, key = "#p0")
  public String syncFailing(String key, IOException failure) throws IOException {
    throw failure;
  }

  @Cacheable(sync = true, key = "#p0")
  public CompletableFuture<String> futureFailingEarly(String key, IOException failure)
      throws IOException {
    throw failure;
  }

  @Cacheable({"books", "shelf"})
  public String inBoth(String key) {
    return source.read();
  }

  @Cacheable({"books", "shelf"})
  public Mono<String> monoInBoth(String key) {
    return Mono.fromFuture(source::readAsync);
  }

  @Caching(cacheable = @Cacheable, put = @CachePut(cacheNames = "shelf", key = "#result"))
  public String readAndShelve(String key) {
    return source.read();
  }

  @Caching(cacheable = @Cacheable, evict = @CacheEvict(beforeInvocation = true))
  public String refresh(String key) {
    return source.read();
  }

  @CachePut(key = "#p0")
  public String update(String key, String value) {
    return value;
  }

  @CacheEvict
  public void evict(String key) {}

  @CacheEvict(beforeInvocation = true)
  public void evictFirst(String key) {}

  @CacheEvict(allEntries = true)
  public void clear() {}

  @CacheEvict(allEntries = true, beforeInvocation = true)
  public void clearFirst() {}
}
