package dev.larder.spring.manual;

import static dev.larder.spring.manual.ExampleApp.cache;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.Expiry;
import dev.larder.Larder;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.manual.ExampleApp.Book;
import dev.larder.spring.manual.ExampleApp.Books;
import dev.larder.spring.manual.ExampleApp.Price;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.TaskDecorator;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;
import org.springframework.security.core.context.SecurityContextHolder;
import reactor.core.publisher.Mono;

/** The examples of the README, and of the guides to expiry and to slow sources. */
class TimeExamplesTest {
  private final ExampleApp app = new ExampleApp();

  @Test
  void theReadmesBookIsCachedAndRefreshed() {
    app.from("README.md", "books", Books.class)
        .run(
            context -> {
              Books books = context.getBean(Books.class);
              Book first = books.find(1);
              app.repository.save(new Book(1, 7, 0));
              app.pass(Duration.ofMinutes(7));
              assertThat(books.find(1)).isSameAs(first);
              assertThat(app.repository.reads).hasSize(1);

              app.pass(Duration.ofMinutes(2));
              assertThat(books.find(1)).isSameAs(first);
              await().until(() -> books.find(1).stock() == 0);
            });
  }

  static class Users {
    @Bean
    TaskDecorator carryTheUser() {
      return DelegatingSecurityContextRunnable::new;
    }
  }

  static class Greeter {
    @Cacheable("books")
    public String greet() {
      return SecurityContextHolder.getContext().getAuthentication().getName();
    }
  }

  @Test
  void aDecoratorCarriesTheUserIntoAReload() {
    app.from("docs/expiry.md", "refresh-after", Users.class, Greeter.class)
        .run(
            context -> {
              Greeter greeter = context.getBean(Greeter.class);
              try {
                signIn("ann");
                greeter.greet();
                app.pass(Duration.ofSeconds(510));
                signIn("bob");
                assertThat(greeter.greet()).isEqualTo("ann");
              } finally {
                SecurityContextHolder.clearContext();
              }
              await().until(() -> cache(context, "books").values().contains("bob"));
            });
  }

  private static void signIn(String user) {
    SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, ""));
  }

  public record Token(Instant expiresAt) {}

  static class OwnTtls {
    @Cacheable("prices")
    @CacheTtl("${prices.ttl:30s}")
    public Price price(long id) {
      return new Price(id);
    }

    @Cacheable("tokens")
    @CacheTtl("#result.expiresAt")
    public Mono<Token> token(String client) {
      return Mono.just(new Token(Instant.now().plus(Duration.ofHours(1))));
    }
  }

  @Test
  void aMethodHasItsOwnTtl() {
    app.with(OwnTtls.class)
        .run(
            context -> {
              context.getBean(OwnTtls.class).price(1);
              context.getBean(OwnTtls.class).token("shop").block();
              assertThat(cache(context, "prices").keys()).hasSize(1);
              app.pass(Duration.ofSeconds(31));
              assertThat(cache(context, "prices").keys()).isEmpty();
              assertThat(cache(context, "tokens").keys()).hasSize(1);
              app.pass(Duration.ofHours(1));
              assertThat(cache(context, "tokens").keys()).isEmpty();
            });
  }

  static class Stock {
    @Bean
    Expiry<Long, Book> byStock() {
      return new Expiry<>() {
        @Override
        public Duration ttl(Long id, Book book) {
          return book.stock() < 5 ? Duration.ofMinutes(1) : null;
        }

        @Override
        public Duration ttlOfNull(Long id) {
          return Duration.ofSeconds(5);
        }
      };
    }
  }

  @Test
  void anExpiryGivesEachEntryItsTtl() {
    app.from("docs/expiry.md", "byStock", Stock.class, Books.class)
        .run(
            context -> {
              List.of(1L, 9L, 404L).forEach(context.getBean(Books.class)::find);
              Larder<Object, Object> books = cache(context, "books");
              assertThat(books.keys()).containsOnly(1L, 9L, 404L);
              app.pass(Duration.ofSeconds(6));
              assertThat(books.keys()).containsOnly(1L, 9L);
              app.pass(Duration.ofMinutes(1));
              assertThat(books.keys()).containsOnly(9L);
              app.pass(Duration.ofHours(1));
              assertThat(books.keys()).isEmpty();
            });
  }

  static class PriceSupplier {
    RuntimeException failure;

    Price quote(long id) {
      if (failure != null) {
        throw failure;
      }
      return new Price(id);
    }
  }

  static class Prices {
    @Autowired PriceSupplier supplier;

    @Cacheable(cacheNames = "prices", sync = true)
    public Price price(long id) {
      return supplier.quote(id);
    }
  }

  @Test
  void theLastGoodValueStandsInUnlessItIsNoMore() {
    app.from("docs/slow-sources.md", "stale-if-error", Prices.class, PriceSupplier.class)
        .run(
            context -> {
              Prices prices = context.getBean(Prices.class);
              Price good = prices.price(1);
              context.getBean(PriceSupplier.class).failure = new IllegalStateException();
              app.pass(Duration.ofMinutes(2));
              assertThat(prices.price(1)).isSameAs(good);

              context.getBean(PriceSupplier.class).failure = new NoSuchElementException();
              app.pass(Duration.ofMinutes(2));
              assertThatThrownBy(() -> prices.price(1)).isInstanceOf(NoSuchElementException.class);
            });
  }
}
