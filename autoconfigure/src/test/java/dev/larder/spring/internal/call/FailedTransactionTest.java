package dev.larder.spring.internal.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ContextConsumer;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

/** What {@code stale-if-error} does about a failure inside its caller's transaction. */
class FailedTransactionTest {
  private final Reloading clock = new Reloading();
  private final Logger engineLog = Logger.getLogger("dev.larder.Larder");

  @AfterEach
  void stopListening() {
    engineLog.setFilter(null);
  }

  static class Table {
    private final JdbcTemplate jdbc;

    Table(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @Transactional
    public int amount() {
      return jdbc.queryForObject("select amount from price", Integer.class);
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public int amountApart() {
      return amount();
    }
  }

  static class Prices {
    @Cacheable(cacheNames = "prices", key = "'k'")
    public int plain(IntSupplier source) {
      return source.getAsInt();
    }

    @Cacheable(cacheNames = "prices", key = "'k'", sync = true)
    public int shared(IntSupplier source) {
      return source.getAsInt();
    }
  }

  static class Service {
    @Transactional(readOnly = true)
    public int inATransaction(IntSupplier work) {
      return work.getAsInt();
    }
  }

  private void withExpiredPriceAndNoTable(ContextConsumer<ApplicationContext> test) {
    clock
        .app()
        .withUserConfiguration(
            ReloadAdviceTest.Database.class, Table.class, Prices.class, Service.class)
        .withPropertyValues(
            "larder.defaults.refresh-after=none", "larder.defaults.stale-if-error=1h")
        .run(
            context -> {
              context.getBean(Prices.class).plain(context.getBean(Table.class)::amount);
              context.getBean(JdbcTemplate.class).execute("drop table price");
              clock.pass(600);
              test.accept(context);
            });
  }

  private static IntSupplier read(ApplicationContext context, boolean sync, IntSupplier source) {
    Prices prices = context.getBean(Prices.class);
    return () -> sync ? prices.shared(source) : prices.plain(source);
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void theCallerWhoseTransactionIsLostGetsTheCauseAndTheNextOneTheOldValue(
      boolean sync, boolean byTemplate) {
    withExpiredPriceAndNoTable(
        context -> {
          IntSupplier read = read(context, sync, context.getBean(Table.class)::amount);
          var template =
              new TransactionTemplate(context.getBean(DataSourceTransactionManager.class));
          IntSupplier request =
              byTemplate
                  ? () -> template.execute(status -> read.getAsInt())
                  : () -> context.getBean(Service.class).inATransaction(read);

          assertThatThrownBy(request::getAsInt).isInstanceOf(DataAccessException.class);
          assertThat(request.getAsInt()).isEqualTo(1);
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSourceWithATransactionOfItsOwnIsCoveredAndItsOwnExceptionIsLogged(boolean sync) {
    List<Throwable> logged = new ArrayList<>();
    engineLog.setFilter(line -> !logged.add(line.getThrown()));
    withExpiredPriceAndNoTable(
        context -> {
          IntSupplier read = read(context, sync, context.getBean(Table.class)::amountApart);

          assertThat(context.getBean(Service.class).inATransaction(read)).isEqualTo(1);
        });

    assertThat(logged).singleElement().isInstanceOf(DataAccessException.class);
  }
}
