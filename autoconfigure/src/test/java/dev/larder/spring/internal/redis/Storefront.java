package dev.larder.spring.internal.redis;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Annotated methods, to which each test hands the source of the value. */
public class Storefront {

  @Cacheable(cacheNames = "local", key = "#p0")
  public Object local(Object key, Supplier<?> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "shared", key = "#p0")
  public Object shared(Object key, Supplier<?> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "shared", key = "#p0", sync = true)
  public Object sharedSync(Object key, Supplier<?> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "shared", key = "#p0")
  public Mono<Object> sharedMono(Object key, Supplier<?> source) {
    return Mono.fromSupplier(source);
  }

  @Cacheable(cacheNames = "shared", key = "#p0", sync = true)
  public Mono<Object> sharedSyncMono(Object key, Supplier<Mono<Object>> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "shared", key = "#p0", sync = true)
  public CompletableFuture<Object> sharedSyncFuture(
      Object key, Supplier<CompletableFuture<Object>> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "aging", key = "#p0", sync = true)
  public Object aging(Object key, Supplier<?> source) {
    return source.get();
  }

  @CachePut(
      cacheNames = {"local", "shared"},
      key = "#p0")
  public Object update(Object key, Object value) {
    return value;
  }

  @CacheEvict(
      cacheNames = {"local", "shared"},
      key = "#p0")
  public void delete(Object key) {}
}
