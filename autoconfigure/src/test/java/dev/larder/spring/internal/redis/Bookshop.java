package dev.larder.spring.internal.redis;

import dev.larder.spring.CacheTags;
import dev.larder.spring.LarderCacheManager;
import java.util.List;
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

  private final LarderCacheManager manager;

  Bookshop(LarderCacheManager manager) {
    this.manager = manager;
  }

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

  @CachePut(cacheNames = "books", key = "#p0")
  @CacheTags(TAGS)
  public String save(Object key, String value) {
    return value;
  }

  public void evict(String... tags) {
    manager.evictTags(tags);
  }

  public void evictBesidesBooks(String... tags) {
    manager.evictTags(List.of(tags), "reviews", "shelves");
  }
}
