package dev.larder.spring.internal.each;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.internal.each.Shelves.Book;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The usual kinds of annotated method, all on one cache and one source. */
@CacheConfig(cacheNames = "books")
class BatchLibrary {
  private final Shelves shelves;

  BatchLibrary(Shelves shelves) {
    this.shelves = shelves;
  }

  @Cacheable
  public Optional<Book> one(long id) {
    return shelves.read(List.of(id)).stream().findAny();
  }

  @Cacheable(sync = true)
  public Book oneSync(Long id) throws Exception {
    return shelves.read(List.of(id)).stream().findAny().orElse(null);
  }

  @CacheableEach(id = "#element.id")
  public List<Book> some(List<Long> ids) {
    List<Book> books = shelves.read(ids);
    ids.clear();
    return books;
  }

  @CacheableEach
  public Map<Long, Book> byId(Set<Long> ids) {
    return shelves.read(ids).stream().collect(Collectors.toMap(Book::id, book -> book));
  }

  @CacheableEach(id = "#element.id")
  public Set<Book> set(Collection<Long> ids) {
    return new HashSet<>(shelves.read(ids));
  }

  @CacheableEach(id = "#element.id")
  public Collection<Book> varargs(long... ids) {
    return shelves.read(Arrays.stream(ids).boxed().toList());
  }

  @CacheableEach(id = "#element.id", batchSize = 2)
  public List<Book> inPairs(List<Long> ids) {
    return shelves.read(ids);
  }

  @CacheableEach(id = "#element.id", condition = "#id != 2", unless = "#result?.id == 3")
  public List<Book> picky(List<Long> ids) {
    return shelves.read(ids);
  }

  @CacheableEach(id = "#element.id")
  @CacheTtl("#id + 's'")
  @CacheTags("'even:' + (#element.id % 2 == 0)")
  public List<Book> ruled(List<Long> ids) {
    return shelves.read(ids);
  }

  @CacheableEach(
      cacheNames = {"books", "archive"},
      id = "#element.id")
  public List<Book> archived(List<Long> ids) {
    return shelves.read(ids);
  }

  @CacheableEach(id = "#element.id", key = "#id")
  public List<Book> given(List<Long> ids, Callable<List<Book>> source) throws Exception {
    return source.call();
  }

  @CacheableEach(id = "#element.id")
  public CompletableFuture<List<Book>> future(List<Long> ids) {
    return shelves.readLater(ids);
  }

  @CacheableEach(id = "#element.id")
  public Mono<List<Book>> mono(List<Long> ids) {
    return Mono.fromFuture(() -> shelves.readLater(ids));
  }

  @CacheableEach(id = "#element.id", batchSize = 2)
  public Flux<Book> flux(List<Long> ids) {
    return mono(ids).flatMapIterable(books -> books);
  }

  @CacheableEach
  public Mono<Map<Long, Book>> inContext(List<Long> ids) {
    String tenant = Shelves.TENANT.get();
    return Mono.deferContextual(
        context -> Mono.just(Map.of(1L, new Book(1, tenant + context.get("user")))));
  }

  @CacheEvictEach
  public void delete(List<Long> ids) {
    shelves.read(ids);
    ids.clear();
  }

  @CacheEvictEach(key = "#id.id", condition = "#id.id > 1", beforeInvocation = true)
  public void save(Iterable<Book> books) {
    books.forEach(book -> shelves.read(List.of(book.id())));
  }

  @CacheEvictEach({"books", "archive"})
  public Mono<Void> deleteLater(List<Long> ids) {
    return mono(ids).then();
  }
}
