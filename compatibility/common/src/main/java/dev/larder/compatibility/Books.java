package dev.larder.compatibility;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheableEach;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

@Service
class Books {
  private final AtomicInteger loads = new AtomicInteger();

  enum Format {
    PAPER
  }

  record Book(long id, Format format, List<String> authors, LocalDate published) {}

  @Cacheable("books")
  public Book find(long id, Format format) {
    loads.incrementAndGet();
    return new Book(id, format, List.of("Anonymous"), LocalDate.of(1900, 1, 1));
  }

  @CacheableEach(cacheNames = "books", id = "#element.id")
  public List<Book> findAll(List<Long> ids, Format format) {
    return ids.stream().map(id -> find(id, format)).toList();
  }

  @CacheEvictEach("books")
  public void forgetAll(List<Long> ids, Format format) {}

  @CacheEvict("books")
  public void forget(long id, Format format) {}

  public int loads() {
    return loads.get();
  }
}
