package dev.larder.sample;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheableEach;
import java.util.List;
import java.util.Optional;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Spring's own annotations, and Larder's where those have no way. */
@Service
class Catalogue {
  private final BookRepository repository;

  Catalogue(BookRepository repository) {
    this.repository = repository;
  }

  /** With {@code sync}, callers that miss together share one query. */
  @Cacheable(cacheNames = "books", sync = true)
  @CacheTags("'author:' + #result.author()")
  Optional<Book> find(long id) {
    return repository.find(id);
  }

  /**
   * Shares each book's entry with {@link #find}, and asks in one query for those that have none.
   */
  @CacheableEach(cacheNames = "books", id = "#element.id()")
  @CacheTags("'author:' + #element.author()")
  List<Book> findAll(List<Long> ids) {
    return repository.findAll(ids);
  }

  @Cacheable(cacheNames = "searches", sync = true)
  List<Book> search(String text) {
    return repository.search(text);
  }

  @Cacheable("citations")
  @CacheTags("'book:' + #id")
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
  @CacheTags("'author:' + #book.author()")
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

  /** Returns how many of the books there were. */
  @Transactional
  @CacheEvictEach({"books", "citations", "covers"})
  @CacheEvict(cacheNames = "searches", allEntries = true)
  int deleteAll(List<Long> ids) {
    return repository.deleteAll(ids);
  }

  /** Returns the ids of the author's books. Other authors' books and citations stay cached. */
  @Transactional
  @CacheEvictTags({"'author:' + #author", "#result.!['book:' + #this]"})
  @CacheEvict(
      cacheNames = {"searches", "covers"},
      allEntries = true)
  List<Long> renameAuthor(String author, String name) {
    return repository.renameAuthor(author, name);
  }
}
