package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.each.Shelves.Book;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.context.annotation.Import;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.data.repository.CrudRepository;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

/** The annotations among transactions, security and aspects, and on interfaces. */
class EachAdviceTest extends EachTestBase {

  static class Database {
    final AtomicInteger transactions = new AtomicInteger();

    @Bean
    PlatformTransactionManager transactionManager() {
      DataSource source = new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID());
      DataSourceTransactionManager manager = new DataSourceTransactionManager(source);
      manager.addListener(
          new TransactionExecutionListener() {
            @Override
            public void beforeBegin(TransactionExecution transaction) {
              transactions.incrementAndGet();
            }
          });
      return manager;
    }
  }

  @EnableTransactionManagement
  static class Transactions {}

  @Import({Caching.class, Transactions.class})
  static class CachingFirst {}

  @Import({Transactions.class, Caching.class})
  static class TransactionsFirst {}

  @EnableCaching(order = 1)
  @Import(Transactions.class)
  static class CachingOrderedFirst {}

  @CacheConfig(cacheNames = "books")
  static class Service {
    private final Shelves shelves;

    Service(Shelves shelves) {
      this.shelves = shelves;
    }

    @Transactional
    @Cacheable
    public Book one(Long id) {
      return shelves.read(List.of(id)).get(0);
    }

    @Transactional
    @CacheableEach(id = "#element.id")
    public List<Book> some(List<Long> ids) {
      return shelves.read(ids);
    }

    @PreAuthorize("isAuthenticated()")
    @CacheableEach(id = "#element.id")
    public List<Book> secret(List<Long> ids) {
      return shelves.read(ids);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {CachingFirst.class, TransactionsFirst.class, CachingOrderedFirst.class})
  void aHitBeginsATransactionOnlyIfCacheablesDoes(Class<?> order) {
    Service service = start(Service.class, Database.class, order);
    AtomicInteger transactions = context.getBean(Database.class).transactions;
    service.some(ids(1));
    int expected = order == TransactionsFirst.class ? 1 : 0;

    transactions.set(0);
    service.one(1L);
    assertThat(transactions.getAndSet(0)).isEqualTo(expected);
    service.some(ids(1));
    assertThat(transactions).hasValue(expected);
  }

  @EnableMethodSecurity
  static class Secured {}

  @Test
  void aHitIsSecured() {
    Service service = start(Service.class, Caching.class, Secured.class);
    service.some(ids(1));

    assertThatThrownBy(() -> service.secret(ids(1)))
        .isInstanceOf(AuthenticationCredentialsNotFoundException.class);
  }

  @Aspect
  @EnableAspectJAutoProxy
  static class Audit {
    final List<List<Long>> seen = new ArrayList<>();

    @Before("execution(* inPairs(..)) && args(ids)")
    void note(List<Long> ids) {
      seen.add(ids);
    }
  }

  @Test
  void anInnerAspectSeesEachRun() {
    BatchLibrary library = start(BatchLibrary.class, Caching.class, Audit.class);

    library.inPairs(ids(1, 2, 3));

    assertThat(context.getBean(Audit.class).seen).containsExactly(ids(1, 2), ids(3));
  }

  private TransactionTemplate transactionAware() {
    TestPropertyValues.of("larder.transaction-aware=true").applyTo(context);
    return new TransactionTemplate(new Database().transactionManager());
  }

  @Test
  void storesAndEvictsWaitForTheCommit() {
    TransactionTemplate transaction = transactionAware();
    BatchLibrary library = library();
    library.some(ids(1, 2));

    transaction.executeWithoutResult(
        status -> {
          library.delete(ids(2));
          assertThat(titles(library.some(ids(3, 2, 1)))).isEqualTo("3@3 2@3 1@1");
          assertThat(books().keys()).containsExactlyInAnyOrder(1L, 2L);
        });
    assertThat(books().keys()).containsExactlyInAnyOrder(1L, 3L);

    transaction.executeWithoutResult(
        status -> {
          library.delete(ids(1));
          library.some(ids(4));
          library.future(ids(5));
          status.setRollbackOnly();
        });
    assertThat(books().keys()).containsExactlyInAnyOrder(1L, 3L);
  }

  @Test
  void onlyAReadOnlyTransactionSharesLoads() {
    TransactionTemplate transaction = transactionAware();
    BatchLibrary library = library();
    var end = shelves.holdNextRead();
    library.future(ids(1, 2));

    List<Book> own = transaction.execute(status -> library.some(ids(1)));
    transaction.setReadOnly(true);
    CompletableFuture<List<Book>> joined = transaction.execute(status -> library.future(ids(2)));
    end.complete(null);

    assertThat(titles(own)).isEqualTo("1@2");
    assertThat(titles(joined.join())).isEqualTo("2@1");
  }

  @Test
  void noOldValueHidesAFailureThatDoomsTheCallersTransaction() {
    TestPropertyValues.of("larder.defaults.ttl=1m", "larder.defaults.stale-if-error=1h")
        .applyTo(context);
    Service service = start(Service.class, Database.class, CachingFirst.class);
    var transaction = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
    service.some(ids(1));
    pass(61);
    shelves.failNextRead(DOWN);

    assertThatThrownBy(() -> transaction.execute(status -> service.some(ids(1)))).isSameAs(DOWN);
  }

  @ParameterizedTest
  @ValueSource(classes = {CachingFirst.class, TransactionsFirst.class})
  void aReloadStoresAtItsOwnCommit(Class<?> order) {
    TestPropertyValues.of(
            "larder.transaction-aware=true",
            "larder.defaults.ttl=1m",
            "larder.defaults.refresh-after=30s")
        .applyTo(context);
    Service service = start(Service.class, Database.class, order);
    service.some(ids(1, 2));
    pass(31);
    service.some(ids(1, 2));

    runReloads();

    assertThat(titles(service.some(ids(1, 2)))).isEqualTo("1@2 2@2");
  }

  @EnableAspectJAutoProxy
  static class OwnInterceptor {
    @Bean
    CacheInterceptor interceptor() {
      CacheInterceptor interceptor = new CacheInterceptor() {};
      interceptor.setCacheOperationSource(new AnnotationCacheOperationSource());
      interceptor.setKeyGenerator((target, method, args) -> "own" + args[0]);
      return interceptor;
    }

    @Bean
    BeanFactoryCacheOperationSourceAdvisor advisor(CacheInterceptor interceptor) {
      var advisor = new BeanFactoryCacheOperationSourceAdvisor();
      advisor.setCacheOperationSource(interceptor.getCacheOperationSource());
      advisor.setAdvice(interceptor);
      return advisor;
    }
  }

  @Test
  void worksBesideTheApplicationsOwnInterceptor() {
    BatchLibrary library = start(BatchLibrary.class, OwnInterceptor.class);

    library.ruled(ids(1, 2));

    assertThat(library.one(2)).map(Book::title).hasValue("2@1");
    assertThat(books().keys()).containsExactlyInAnyOrder("own1", "own2");
  }

  interface Finder<I, T> {
    @CacheableEach(cacheNames = "books", id = "#element.id", key = "#shop + #id")
    List<T> find(String shop, List<I> ids);
  }

  record BookFinder(Shelves shelves) implements Finder<Long, Book> {
    @Override
    public List<Book> find(String otherName, List<Long> numbers) {
      return shelves.read(numbers);
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void isFoundOnAGenericInterface() {
    Finder<Long, Book> finder = start(Finder.class, Caching.class, BookFinder.class);

    assertThat(titles(finder.find("north", ids(1, 2)))).isEqualTo("1@1 2@1");
    assertThat(books().keys()).containsExactlyInAnyOrder("north1", "north2");
  }

  @Entity(name = "Volume")
  static class Volume {
    @Id public Long id;
  }

  @CacheConfig(cacheNames = "books")
  interface Volumes extends JpaRepository<Volume, Long> {
    @Override
    @Cacheable
    Optional<Volume> findById(Long id);

    @Override
    @CacheableEach(id = "#element.id")
    @CacheTags("'volume:' + #element.id")
    List<Volume> findAllById(Iterable<Long> ids);

    @CacheableEach(id = "#element.id")
    List<Volume> findByIdIn(List<Long> ids);

    @Override
    @CacheEvictEach
    void deleteAllByIdInBatch(Iterable<Long> ids);
  }

  @Test
  void worksOnASpringDataRepository() {
    try (SessionFactory database =
            new org.hibernate.cfg.Configuration()
                .addAnnotatedClass(Volume.class)
                .setProperty("hibernate.connection.url", "jdbc:h2:mem:" + UUID.randomUUID())
                .setProperty("hibernate.hbm2ddl.auto", "create")
                .setProperty("hibernate.generate_statistics", "true")
                .buildSessionFactory();
        EntityManager entities = database.createEntityManager()) {
      context.registerBean(
          Volumes.class, () -> new JpaRepositoryFactory(entities).getRepository(Volumes.class));
      Volumes volumes = start(Volumes.class, Caching.class);
      entities.getTransaction().begin();
      entities.createNativeQuery("INSERT INTO Volume VALUES 1, 2, 3").executeUpdate();
      database.getStatistics().clear();

      assertThat(volumes.findAllById(ids(3, 9, 1))).extracting("id").containsExactly(3L, 1L);
      entities.clear();
      assertThat(volumes.findById(3L)).isPresent();
      assertThat(volumes.findByIdIn(ids(1, 2))).extracting("id").containsExactly(1L, 2L);
      assertThat(database.getStatistics().getEntityLoadCount()).isEqualTo(3);
      volumes.deleteAllByIdInBatch(ids(1, 2));
      assertThat(volumes.findAllById(ids(1, 2, 3))).extracting("id").containsExactly(3L);

      // The override narrows the return type, so this call arrives at a bridge.
      CrudRepository<Volume, Long> general = volumes;
      books().clear();
      assertThat(general.findAllById(ids(3))).hasSize(1);
      assertThat(books().keys()).containsExactly(3L);
      context.getBean(LarderCacheManager.class).evictTags("volume:3");
      assertThat(books().keys()).isEmpty();
      entities.getTransaction().rollback();
    }
  }
}
