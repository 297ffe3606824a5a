package dev.larder.spring.internal.call;

import static dev.larder.spring.internal.call.Reloading.awaitReloads;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.LarderCustomizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.aop.framework.AopContext;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.context.annotation.Scope;
import org.springframework.core.task.TaskDecorator;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A reload passes through the bean's other advice, as any call does. */
@ExtendWith(OutputCaptureExtension.class)
class ReloadAdviceTest {
  private final Reloading reloading = new Reloading();

  @EnableTransactionManagement(order = 0)
  static class Database {
    @Bean
    EmbeddedDatabase database() {
      return new EmbeddedDatabaseBuilder()
          .setType(EmbeddedDatabaseType.H2)
          .generateUniqueName(true)
          .build();
    }

    @Bean
    DataSourceTransactionManager transactions(DataSource database) {
      return new DataSourceTransactionManager(database);
    }

    @Bean
    JdbcTemplate jdbc(DataSource database) {
      JdbcTemplate jdbc = new JdbcTemplate(database);
      jdbc.execute("create table price (amount int) as select 1");
      return jdbc;
    }
  }

  static class Rows {
    private final JdbcTemplate jdbc;

    Rows(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    /** Rolls back if the amount is negative. */
    @Transactional
    @Cacheable("prices")
    public int amount() {
      assertThat(TransactionSynchronizationManager.isActualTransactionActive()).isTrue();
      int amount = jdbc.queryForObject("select amount from price", Integer.class);
      if (amount < 0) {
        TransactionAspectSupport.currentTransactionStatus().setRollbackOnly();
      }
      return amount;
    }
  }

  public static class Counter {
    private final AtomicInteger count = new AtomicInteger();

    @PreAuthorize("hasRole('BUYER')")
    @Cacheable("prices")
    public int secured() {
      return count.incrementAndGet();
    }

    @Async
    @Cacheable("prices")
    public CompletableFuture<Integer> elsewhere() {
      return CompletableFuture.completedFuture(count.incrementAndGet());
    }

    @Async
    @Cacheable(cacheNames = "prices", sync = true)
    public Future<Integer> elsewhereWithAPlainFuture() {
      return CompletableFuture.completedFuture(count.incrementAndGet());
    }

    @Cacheable("prices")
    public int throughTheExposedProxy() {
      return ((Counter) AopContext.currentProxy()).next();
    }

    @Cacheable(cacheNames = "prices", key = "'k'", condition = "!#p0")
    @CachePut(cacheNames = "prices", key = "'k'", condition = "#p0")
    @CacheEvict(cacheNames = "totals", key = "'k'")
    public int withPutAndEvict(boolean force) {
      return next();
    }

    public int next() {
      return count.incrementAndGet();
    }
  }

  @EnableMethodSecurity
  static class Security {}

  @EnableAsync
  static class Asynchrony {}

  @EnableAspectJAutoProxy(exposeProxy = true)
  static class Exposing {}

  @AfterEach
  void signOut() {
    SecurityContextHolder.clearContext();
  }

  private ApplicationContextRunner onADatabase() {
    return reloading
        .app()
        .withUserConfiguration(Database.class, Rows.class)
        .withPropertyValues("larder.transaction-aware=true");
  }

  private static int amountAfterAReload(ApplicationContext context, int written) {
    context.getBean(JdbcTemplate.class).update("update price set amount = ?", written);
    context.getBean(Rows.class).amount();
    awaitReloads(context);
    return context.getBean(Rows.class).amount();
  }

  @Test
  void aReloadHasATransactionAndIsStoredOnlyIfThatCommits() {
    onADatabase()
        .run(
            context -> {
              context.getBean(Rows.class).amount();
              reloading.pass(31);
              assertThat(amountAfterAReload(context, -1)).isEqualTo(1);

              reloading.pass(1);
              assertThat(amountAfterAReload(context, 2)).isEqualTo(2);
            });
  }

  @Test
  void aReloadSeesNothingOfItsReadersTransaction() {
    onADatabase()
        .run(
            context -> {
              context.getBean(Rows.class).amount();
              reloading.pass(31);

              new TransactionTemplate(context.getBean(DataSourceTransactionManager.class))
                  .executeWithoutResult(
                      open -> assertThat(amountAfterAReload(context, 2)).isEqualTo(1));

              assertThat(Apps.cache(context, "prices").stats().loads()).isEqualTo(2);
            });
  }

  @Test
  void aTurnEndsWithItsMethodThoughItsValueWaitsForTheCommit() {
    onADatabase()
        .withPropertyValues("larder.defaults.load-timeout=1m")
        .run(
            context -> {
              Rows rows = context.getBean(Rows.class);
              var reading =
                  new TransactionTemplate(context.getBean(DataSourceTransactionManager.class));
              reading.setReadOnly(true);

              reading.executeWithoutResult(
                  open -> {
                    rows.amount();
                    assertThat(
                            CompletableFuture.supplyAsync(
                                () -> reading.execute(s -> rows.amount())))
                        .succeedsWithin(Duration.ofSeconds(30))
                        .isEqualTo(1);
                  });
            });
  }

  private ApplicationContextRunner secured() {
    SecurityContextHolder.getContext()
        .setAuthentication(new TestingAuthenticationToken("buyer", "", "ROLE_BUYER"));
    return reloading
        .app()
        .withClassLoader(new FilteredClassLoader("io.micrometer.context"))
        .withUserConfiguration(Security.class, Counter.class);
  }

  private int securedAfterAReload(ApplicationContext context) {
    Counter counter = context.getBean(Counter.class);
    counter.secured();
    reloading.pass(31);
    counter.secured();
    awaitReloads(context);
    return counter.secured();
  }

  @Test
  void methodSecurityRefusesAReloadWithoutAUserAndThatDropsNoEntry(CapturedOutput log) {
    secured()
        .withPropertyValues("larder.defaults.stale-if-error-except=java.lang.RuntimeException")
        .run(context -> assertThat(securedAfterAReload(context)).isEqualTo(1));

    assertThat(log.getAll())
        .contains("Counter.secured", "Declare a TaskDecorator", "Authentication");
  }

  @Test
  void methodSecurityAdmitsAReloadWithItsReadersUser() {
    secured()
        .withBean(TaskDecorator.class, () -> DelegatingSecurityContextRunnable::new)
        .run(context -> assertThat(securedAfterAReload(context)).isEqualTo(2));
  }

  @Test
  void aReloadGoesOnWhereAsyncTakesIt() {
    reloading
        .app()
        .withUserConfiguration(Asynchrony.class, Counter.class)
        .run(
            context -> {
              Counter counter = context.getBean(Counter.class);
              counter.elsewhere().join();
              reloading.pass(31);

              assertThat(counter.elsewhere().join()).isEqualTo(1);
              await().atMost(Duration.ofMinutes(1)).until(() -> counter.elsewhere().join() == 2);
            });
  }

  @Test
  void aPlainFutureUnderAsyncIsReloadedAndStoredAsSpringStoresIt(CapturedOutput log) {
    reloading
        .app()
        .withUserConfiguration(Asynchrony.class, Counter.class)
        .run(
            context -> {
              Counter counter = context.getBean(Counter.class);
              counter.elsewhereWithAPlainFuture().get();
              reloading.pass(31);

              assertThat(counter.elsewhereWithAPlainFuture().get()).isEqualTo(1);
              awaitReloads(context);
              assertThat(counter.elsewhereWithAPlainFuture().get()).isEqualTo(2);
            });

    assertThat(log.getAll()).doesNotContain("cannot refresh");
  }

  @Test
  void anExposedProxyIsExposedToTheReload() {
    reloading
        .app()
        .withUserConfiguration(Exposing.class, Counter.class)
        .run(
            context -> {
              Counter counter = context.getBean(Counter.class);
              counter.throughTheExposedProxy();
              reloading.pass(31);
              counter.throughTheExposedProxy();
              awaitReloads(context);

              assertThat(counter.throughTheExposedProxy()).isEqualTo(2);
            });
  }

  @Test
  void aReloadRepeatsNoEvict() {
    List<Runnable> held = new ArrayList<>();
    reloading
        .app()
        .withUserConfiguration(Counter.class)
        .withBean(LarderCustomizer.class, () -> (name, cache) -> cache.refreshExecutor(held::add))
        .run(
            context -> {
              context.getBean(Counter.class).withPutAndEvict(false);
              reloading.pass(31);
              context.getBean(Counter.class).withPutAndEvict(false);
              Apps.cache(context, "totals").put("k", "total");

              held.get(0).run();

              assertThat(Apps.cache(context, "prices").peek("k")).isEqualTo(2);
              assertThat(Apps.cache(context, "totals").peek("k")).isEqualTo("total");
            });
  }

  @Test
  void aTestCanRunInlineAReloadBesideAPutThatDoesNotApply() {
    reloading
        .app()
        .withUserConfiguration(Counter.class)
        .withBean(
            LarderCustomizer.class, () -> (name, cache) -> cache.refreshExecutor(Runnable::run))
        .run(
            context -> {
              Counter counter = context.getBean(Counter.class);
              counter.withPutAndEvict(false);
              reloading.pass(31);

              assertThat(counter.withPutAndEvict(false)).isEqualTo(1);

              assertThat(Apps.cache(context, "prices").peek("k")).isEqualTo(2);
            });
  }

  static class AlwaysPutting {
    @Cacheable("prices")
    @CachePut("totals")
    public int read() {
      return 1;
    }
  }

  @Scope("request")
  static class OfARequest {
    @Cacheable("prices")
    public int read() {
      return 1;
    }
  }

  @Test
  void startUpSaysWhereRefreshCannotWork(CapturedOutput log) {
    reloading.app().withUserConfiguration(Counter.class).run(context -> {});
    assertThat(log.getAll()).doesNotContain("cannot refresh");

    reloading.app().withUserConfiguration(AlwaysPutting.class, OfARequest.class).run(context -> {});
    reloading
        .refreshing(Apps.withOwnInterceptor())
        .withUserConfiguration(Counter.class)
        .run(context -> {});

    assertThat(log.getAll())
        .contains(
            "AlwaysPutting.read(). It has a @CachePut",
            "OfARequest.read(). A reload could outlive its bean's request",
            "Counter.secured(). The application has its own interceptor");
  }
}
