package dev.larder.spring.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.Larder;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.ThrowingSupplier;

/** The application that the manual's examples speak of, with the settings of one of its pages. */
final class ExampleApp {
  final BookRepository repository = new BookRepository();
  private final AtomicLong nanos = new AtomicLong();

  record Book(long id, long author, int stock) {}

  record Price(long cents) {}

  /** Holds the books 1 to 9. The odd ones are by author 7, and each has its id in stock. */
  static class BookRepository {
    final List<Long> reads = new CopyOnWriteArrayList<>();
    private final Map<Long, Book> rows = new ConcurrentHashMap<>();

    BookRepository() {
      for (int id = 1; id <= 9; id++) {
        save(new Book(id, id % 2 == 1 ? 7 : 8, id));
      }
    }

    Book findById(long id) {
      reads.add(id);
      return rows.get(id);
    }

    Map<Long, Book> findByIds(Collection<? extends Long> ids) {
      Map<Long, Book> found = new LinkedHashMap<>();
      ids.forEach(id -> found.put(id, findById(id)));
      return found;
    }

    void save(Book book) {
      rows.put(book.id(), book);
    }
  }

  /** The README's example. */
  static class Books {
    @Autowired BookRepository repository;

    @Cacheable("books")
    public Book find(long id) {
      return repository.findById(id);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  /** Returns an application with these beans, and with the page's YAML that holds this text. */
  ApplicationContextRunner from(String page, String text, Class<?>... beans) {
    String yaml =
        ManualPage.named(page).examples().stream()
            .filter(example -> example.language().equals("yaml") && example.code().contains(text))
            .findFirst()
            .orElseThrow()
            .code();
    return with(beans)
        .withInitializer(
            context -> context.getEnvironment().getPropertySources().addLast(settings(yaml)));
  }

  /** Returns an application with these beans and no settings, whose caches are on a fake clock. */
  ApplicationContextRunner with(Class<?>... beans) {
    Class<?>[] larder =
        ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
            .filter(name -> name.startsWith("dev.larder."))
            .map(name -> ClassUtils.resolveClassName(name, null))
            .toArray(Class<?>[]::new);
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(larder))
        .withUserConfiguration(Caching.class)
        .withUserConfiguration(beans)
        .withBean(BookRepository.class, () -> repository)
        .withBean(LarderCustomizer.class, () -> (name, builder) -> builder.timeSource(nanos::get));
  }

  void pass(Duration time) {
    nanos.addAndGet(time.toNanos());
  }

  static Larder<Object, Object> cache(ApplicationContext context, String name) {
    return context.getBean(LarderCacheManager.class).getCache(name).getNativeCache();
  }

  /** Returns what an application gets from this YAML: for a Kubernetes manifest, its variables. */
  static EnumerablePropertySource<?> settings(String yaml) {
    var file = new ByteArrayResource(yaml.getBytes(UTF_8));
    var source =
        (EnumerablePropertySource<?>)
            ThrowingSupplier.of(() -> new YamlPropertySourceLoader().load("example", file).get(0))
                .get();
    if (!source.containsProperty("kind")) {
      return source;
    }
    Map<String, Object> variables = new LinkedHashMap<>();
    for (String name : source.getPropertyNames()) {
      if (name.matches(".*\\.env\\[\\d+]\\.name")) {
        variables.put(
            (String) source.getProperty(name),
            source.getProperty(name.replaceFirst("name$", "value")));
      }
    }
    return new SystemEnvironmentPropertySource("example-systemEnvironment", variables);
  }
}
