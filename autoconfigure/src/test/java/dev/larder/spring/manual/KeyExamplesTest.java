package dev.larder.spring.manual;

import static dev.larder.spring.manual.ExampleApp.cache;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTagger;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.manual.ExampleApp.Book;
import dev.larder.spring.manual.ExampleApp.BookRepository;
import dev.larder.spring.manual.ExampleApp.Books;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

/** The examples of the guides to transactions, many keys, tags and tenants. */
class KeyExamplesTest {
  private final ExampleApp app = new ExampleApp();

  @EnableTransactionManagement
  static class Database {
    @Bean
    PlatformTransactionManager transactions() {
      return new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
    }
  }

  static class Editor {
    @Autowired BookRepository repository;

    @Transactional
    @CacheEvict(cacheNames = "books", key = "#book.id")
    public void save(Book book) {
      repository.save(book);
    }
  }

  @Test
  void anEvictionWaitsForTheCommit() {
    app.from("docs/transactions.md", "transaction-aware", Database.class, Books.class, Editor.class)
        .run(
            context -> {
              Books books = context.getBean(Books.class);
              Book old = books.find(1);
              Book edited = new Book(1, 7, 0);
              new TransactionTemplate(context.getBean(PlatformTransactionManager.class))
                  .executeWithoutResult(
                      transaction -> {
                        context.getBean(Editor.class).save(edited);
                        assertThat(cache(context, "books").peek(1L)).isEqualTo(old);
                        assertThat(books.find(1)).isEqualTo(edited);
                      });
              assertThat(books.find(1)).isEqualTo(edited);
            });
  }

  static class Batches {
    @Autowired BookRepository repository;

    @Cacheable("books")
    public Book find(Long id) {
      return repository.findById(id);
    }

    @CacheableEach(cacheNames = "books", id = "#element.id")
    public List<Book> findAll(List<Long> ids) {
      return List.copyOf(repository.findByIds(ids).values());
    }

    @CacheEvictEach("books")
    public void deleteAll(List<Long> ids) {}
  }

  @Test
  void eachIdHasItsEntry() {
    app.with(Batches.class)
        .run(
            context -> {
              Batches books = context.getBean(Batches.class);
              books.find(2L);
              assertThat(books.findAll(List.of(3L, 2L, 1L)))
                  .map(Book::id)
                  .containsExactly(3L, 2L, 1L);
              assertThat(app.repository.reads).containsExactly(2L, 3L, 1L);
              books.deleteAll(List.of(1L, 2L));
              assertThat(cache(context, "books").keys()).containsExactly(3L);
            });
  }

  @Test
  void getAllLoadsWhatIsMissing() {
    BookRepository repository = app.repository;
    List<Long> ids = List.of(1L, 2L);
    try (Larder<Long, Book> books = Larder.<Long, Book>builder().build()) {
      books.put(1L, new Book(1, 7, 0));
      Map<Long, Book> found = books.getAll(ids, missing -> repository.findByIds(missing));
      assertThat(found).containsOnlyKeys(ids);
      assertThat(repository.reads).containsExactly(2L);
    }
  }

  static class Tagged {
    @Autowired BookRepository repository;

    @Cacheable("books")
    @CacheTags("'author:' + #result.author")
    public Book find(long id) {
      return repository.findById(id);
    }

    @CacheEvictTags("'author:' + #author")
    public void rename(long author, String name) {}
  }

  @Test
  void aTagEvictsAnAuthorsBooks() {
    app.with(Tagged.class)
        .run(
            context -> {
              List.of(1L, 2L, 3L).forEach(context.getBean(Tagged.class)::find);
              context.getBean(Tagged.class).rename(8, "Mary Ann Evans");
              assertThat(cache(context, "books").keys()).containsOnly(1L, 3L);

              LarderCacheManager cacheManager = context.getBean(LarderCacheManager.class);
              cacheManager.evictTags("author:7");
              assertThat(cache(context, "books").keys()).isEmpty();
            });
  }

  static final class Tenant {
    private static String current;

    static String current() {
      return current;
    }
  }

  static class Tagger {
    @Bean
    CacheTagger tenantTag() {
      return cacheName -> List.of("tenant:" + Tenant.current());
    }
  }

  @Test
  void aTaggerTagsEveryEntry() {
    app.with(Tagger.class, Books.class)
        .run(
            context -> {
              Tenant.current = "acme";
              context.getBean(Books.class).find(1);
              Tenant.current = "zenith";
              context.getBean(Books.class).find(2);
              context.getBean(LarderCacheManager.class).evictTags("tenant:acme");
              assertThat(cache(context, "books").keys()).containsExactly(2L);
            });
  }

  static class Resolver {
    @Bean
    CacheResolver byTenant(CacheManager caches) {
      return call ->
          call.getOperation().getCacheNames().stream()
              .map(name -> caches.getCache(Tenant.current() + ":" + name))
              .toList();
    }
  }

  static class TenantBooks {
    @Cacheable(cacheNames = "books", cacheResolver = "byTenant")
    public Book find(long id) {
      return new Book(id, 7, 0);
    }
  }

  @Test
  void eachTenantHasACache() {
    app.from("docs/tenants.md", "acme", Resolver.class, TenantBooks.class)
        .run(
            context -> {
              for (String tenant : List.of("acme", "zenith")) {
                Tenant.current = tenant;
                LongStream.range(0, 501).forEach(context.getBean(TenantBooks.class)::find);
              }
              assertThat(cache(context, "acme:books").size()).isEqualTo(501);
              assertThat(cache(context, "zenith:books").size()).isEqualTo(500);

              LarderCacheManager cacheManager = context.getBean(LarderCacheManager.class);
              cacheManager.removeCache("acme:books");
              assertThat(cacheManager.getCacheNames()).doesNotContain("acme:books");
            });
  }
}
