package dev.larder.sample;

import java.util.List;
import java.util.Optional;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Spring's own annotations, and nothing of Larder's. */
@Service
class Catalogue {
  private final BookRepository repository;

  Catalogue(BookRepository repository) {
    this.repository = repository;
  }

  /** With {@code sync}, callers that miss together share one query. */
  @Cacheable(cacheNames = "books", sync = true)
  Optional<Book> find(long id) {
    return repository.find(id);
  }

  @Cacheable(cacheNames = "searches", sync = true)
  List<Book> search(String text) {
    return repository.search(text);
  }

  @Cacheable("citations")
  Optional<String> cite(long id) {
    return repository
        .find(id)
        .map(book -> book.author() + ", " + book.title() + " (" + book.year() + ")");
  }

  @Transactional
  @Caching(
      put = @CachePut(cacheNames = "books", key = "#book.id()"),
      evict = {
        @CacheEvict(cacheNames = "citations", key = "#book.id()"),
        @CacheEvict(cacheNames = "covers", key = "#book.id()"),
        @CacheEvict(cacheNames = "searches", allEntries = true)
      })
  Book save(Book book) {
    repository.save(book);
    return book;
  }

  @Transactional
  @Caching(
      evict = {
        @CacheEvict({"books", "citations", "covers"}),
        @CacheEvict(cacheNames = "searches", allEntries = true)
      })
  boolean delete(long id) {
    return repository.delete(id);
  }
}
