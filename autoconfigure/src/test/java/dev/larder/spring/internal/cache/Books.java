package dev.larder.spring.internal.cache;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import reactor.adapter.JdkFlowAdapter;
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

  @Caching(cacheable = {@Cacheable, @Cacheable(cacheNames = "shelf", key = "'shelved ' + #p0")})
  public Mono<String> monoUnderTwoKeys(String key) {
    return Mono.fromFuture(source::readAsync);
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

  @Cacheable({"books", "shelf"})
  public Flux<String> fluxInBoth(String key) {
    return Mono.fromFuture(source::readAsync).flux();
  }

  @Cacheable({"books", "shelf"})
  public CompletableFuture<String> futureInBoth(String key) {
    return source.readAsync();
  }

  @Cacheable({"books", "shelf"})
  public CompletionStage<String> stageInBoth(String key) {
    return source.readAsync();
  }

  @Cacheable
  public Flow.Publisher<String> flow(String key) {
    return JdkFlowAdapter.publisherToFlowPublisher(Mono.fromFuture(source::readAsync));
  }

  @Cacheable
  public Publisher<String> publisher(String key) {
    return Mono.fromFuture(source::readAsync);
  }

  @Cacheable(unless = "#root.caches[0].get('veto') != null || #root.caches[0].get(#p0) != null")
  public String unlessVetoed(String key) {
    return source.read();
  }

  @CacheEvict(key = "#p0")
  public void evictAfter(String key, Runnable work) {
    work.run();
  }

  @CachePut(key = "#p0")
  public String updateAfter(String key, Runnable work) {
    work.run();
    return "new";
  }

  @CacheEvict(allEntries = true)
  public void clearAfter(Runnable work) {
    work.run();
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
