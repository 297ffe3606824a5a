package dev.larder.spring.internal.redis;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheableEach;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;

/** Methods with tags. A value such as {@code austen,novel/Emma} has those before its slash. */
public class Bookshop {
  static final List<String> SETTINGS =
      List.of(
          "larder.caches.books.cluster=shared",
          "larder.caches.reviews.cluster=shared",
          "larder.caches.shelves.cluster=invalidate");

  private static final String TAGS = "T(java.util.List).of(#result.split('/')[0].split(','))";

  @Cacheable(cacheNames = "books", key = "#p0")
  @CacheTags(TAGS)
  public String book(Object key, Supplier<?> source) {
    return (String) source.get();
  }

  @Cacheable(cacheNames = "books", key = "#p0", sync = true)
  @CacheTags(TAGS)
  public String bookSync(Object key, Supplier<?> source) {
    return (String) source.get();
  }

  @Cacheable(cacheNames = "books", key = "#p0")
  public String untagged(Object key, Supplier<?> source) {
    return (String) source.get();
  }

  @Cacheable(cacheNames = "reviews", key = "#p0")
  @CacheTags(TAGS)
  public String review(Object key, Supplier<?> source) {
    return (String) source.get();
  }

  @Cacheable(cacheNames = "shelves", key = "#p0")
  @CacheTags(TAGS)
  public String shelf(Object key, Supplier<?> source) {
    return (String) source.get();
  }

  @CacheableEach(cacheNames = "books", key = "#id")
  @CacheTags(TAGS)
  public Map<Integer, String> books(
      List<Integer> ids, Function<List<Integer>, Map<Integer, String>> source) {
    return source.apply(ids);
  }

  @CacheableEach(cacheNames = "books", key = "#id")
  @CacheTags(TAGS)
  public CompletableFuture<Map<Integer, String>> booksLater(
      List<Integer> ids, Function<List<Integer>, CompletableFuture<Map<Integer, String>>> source) {
    return source.apply(ids);
  }

  @CacheEvictEach(cacheNames = "books")
  public void delete(List<Integer> ids) {}

  @CachePut(cacheNames = "books", key = "#p0")
  @CacheTags(TAGS)
  public String save(Object key, String value) {
    return value;
  }

  @CacheEvictTags("T(java.util.List).of(#p0)")
  public void evict(String... tags) {}

  @CacheEvictTags(
      value = "T(java.util.List).of(#p0)",
      cacheNames = {"reviews", "shelves"})
  public void evictBesidesBooks(String... tags) {}
}
