package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.tags.TaggedShelf.Book;
import dev.larder.spring.internal.tags.TaggedShelf.Shape;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

class TagTransactionTest extends TaggedApp {
  private final DataSourceTransactionManager transactions =
      new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
  private final TransactionTemplate transaction = new TransactionTemplate(transactions);

  private void startWithTwoAuthors() {
    start("larder.transaction-aware=true");
    shelf.plain(1, () -> ANN);
    shelf.plain(2, () -> BOB);
  }

  @Test
  void anEvictionWaitsForTheCommitAndARollbackDropsIt() {
    startWithTwoAuthors();
    transaction.executeWithoutResult(
        status -> {
          shelf.change("bob", () -> null);
          status.setRollbackOnly();
        });
    transaction.executeWithoutResult(
        status -> {
          Object savepoint = status.createSavepoint();
          manager.evictTags("author:bob");
          status.rollbackToSavepoint(savepoint);
          shelf.change("ann", () -> null);
          elsewhere(() -> shelf.plain(3, () -> ANN));
          assertThat(keys()).containsExactlyInAnyOrder(1, 2, 3);
        });

    assertThat(keys()).containsExactly(2);
  }

  @Test
  void aTransactionSeesNoEntryWhoseTagItHasEvicted() {
    startWithTwoAuthors();
    Book renamed = new Book("anne");
    transaction.executeWithoutResult(
        status -> {
          manager.evictTags("author:ann");
          for (Shape shape : List.of(Shape.PLAIN, Shape.SYNC, Shape.FUTURE, Shape.SYNC_MONO)) {
            assertThat(shape.call(shelf, 1, () -> renamed)).isEqualTo(renamed);
            assertThat(shape.call(shelf, 2, () -> renamed)).isEqualTo(BOB);
          }
          assertThat(books().get(1)).isNull();
          elsewhere(() -> assertThat(shelf.plain(1, () -> renamed)).isEqualTo(ANN));
          manager.getCache("untagged").get(1, () -> "stored as ever");
        });

    assertThat(manager.getCache("untagged").get(1)).isNotNull();
  }

  @Test
  void whatWaitsForACommitIsDroppedIfItsTagIsEvictedMeanwhile() {
    start("larder.transaction-aware=true");
    Runnable own = () -> manager.evictTags("author:ann");
    for (Runnable eviction : List.of(own, () -> elsewhere(own))) {
      for (Shape shape : List.of(Shape.PLAIN, Shape.SYNC, Shape.FUTURE, Shape.PUT)) {
        transaction.executeWithoutResult(
            status -> {
              shape.call(shelf, 1, () -> ANN);
              shape.call(shelf, 2, () -> BOB);
              eviction.run();
            });

        assertThat(keys()).as("%s", shape).containsExactly(2);
        books().clear();
      }
    }
  }

  @Test
  void aPutThatBeginsAfterItsTransactionsEvictionIsKeptUnlessAnotherEvictsToo() {
    startWithTwoAuthors();
    transaction.executeWithoutResult(
        status -> {
          shelf.put(3, () -> (Book) shelf.change("ann", () -> ANN));
          manager.evictTags(List.of("author:ann"), "books");
          shelf.put(4, () -> ANN);
        });
    assertThat(keys()).containsExactlyInAnyOrder(2, 4);

    transaction.executeWithoutResult(
        status -> {
          manager.evictTags("author:ann");
          shelf.put(2, () -> ANN);
          elsewhere(() -> manager.evictTags("author:ann"));
        });
    assertThat(keys()).isEmpty();
  }

  @Test
  void whatAnInnerTransactionHasCommittedIsEvictedWhateverBecomesOfTheOuter() {
    startWithTwoAuthors();
    TransactionTemplate inner = new TransactionTemplate(transactions);
    inner.setPropagationBehavior(TransactionTemplate.PROPAGATION_REQUIRES_NEW);

    transaction.executeWithoutResult(
        status -> {
          shelf.change("ann", () -> inner.execute(own -> null));
          status.setRollbackOnly();
        });

    assertThat(keys()).containsExactly(2);
  }

  @Test
  void aTaggerIsAskedAtTheCallAndNotAtTheCommit() {
    tagByTenant();
    start("larder.transaction-aware=true");

    transaction.executeWithoutResult(
        status -> {
          shelf.plain(1, () -> ANN);
          shelf.put(2, () -> ANN);
          books().put(3, ANN);
          TENANT.set("other");
        });

    assertThat(List.of(1, 2, 3)).allSatisfy(key -> assertThat(tagsOf(key)).startsWith("acme"));
  }

  @Test
  void anEvictionReachesWhatADecoratorHasPutLate() {
    CachingConfigurer decorating =
        new CachingConfigurer() {
          @Override
          public CacheResolver cacheResolver() {
            return call -> List.of(new TransactionAwareCacheDecorator(books()));
          }
        };
    context.registerBean(CachingConfigurer.class, () -> decorating);
    start();
    shelf.plain(1, () -> BOB);
    transaction.executeWithoutResult(
        status -> {
          shelf.plain(2, () -> ANN);
          shelf.put(3, () -> ANN);
        });
    shelf.put(4, () -> BOB);
    assertThat(keys()).hasSize(4);

    manager.evictTags("author:ann");

    assertThat(keys()).containsExactlyInAnyOrder(1, 4);
  }
}
