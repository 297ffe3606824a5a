package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import dev.larder.compatibility.Books.Format;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;

/** WebMVC with Actuator, meters and transactions. */
@SpringBootApplication
@EnableCaching
class Application {

  public static void main(String[] args) throws Exception {
    try (ConfigurableApplicationContext context =
        SpringApplication.run(Application.class, "--larder.transaction-aware=true")) {
      Checks.cachesWithLarder(context);
      new ActuatorChecks(context).run();

      context
          .getBean(TransactionTemplate.class)
          .executeWithoutResult(
              transaction -> {
                context.getBean(Books.class).forget(1, Format.PAPER);
                transaction.setRollbackOnly();
              });
      check(Checks.isHit(context, 1), "an eviction vanishes with its transaction");
    }
  }
}
