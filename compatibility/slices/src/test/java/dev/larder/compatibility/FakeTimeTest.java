package dev.larder.compatibility;

import static dev.larder.compatibility.Books.Format.PAPER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.compatibility.Books.Book;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

@SpringBootTest(
    properties = {
      "larder.snapshot.directory=target/snapshots/${random.uuid}",
      "larder.caches.books.refresh-after=80%"
    })
@Import(FakeTimeTest.Tokens.class)
class FakeTimeTest {
  static final AtomicLong nanos = new AtomicLong();

  @Autowired Books books;

  @TestConfiguration
  static class FakeTime {
    @Bean
    LarderCustomizer fakeTime() {
      return (name, builder) -> builder.timeSource(nanos::get).refreshExecutor(Runnable::run);
    }
  }

  static class Tokens {
    record Token(Duration life) {}

    @Cacheable("tokens")
    @CacheTtl("#result.life")
    public Token issue() {
      return new Token(Duration.ofSeconds(5));
    }
  }

  @BeforeEach
  void emptyCaches(@Autowired LarderCacheManager caches) {
    caches.resetCaches();
  }

  @Test
  void aBookIsLoadedAgainAfterItsTtl() {
    Book first = books.find(1, PAPER);
    assertThat(books.find(1, PAPER)).isSameAs(first);

    nanos.addAndGet(Duration.ofMinutes(11).toNanos());
    assertThat(books.find(1, PAPER)).isNotSameAs(first);
  }

  @Test
  void aMethodsOwnTtlHolds(@Autowired Tokens tokens) {
    Tokens.Token first = tokens.issue();
    assertThat(tokens.issue()).isSameAs(first);

    nanos.addAndGet(Duration.ofSeconds(6).toNanos());
    assertThat(tokens.issue()).isNotSameAs(first);
  }

  @Test
  void aBookThatIsReadLateInItsLifeIsRefreshed() {
    Book first = books.find(1, PAPER);

    nanos.addAndGet(Duration.ofMinutes(9).toNanos());
    assertThat(books.find(1, PAPER)).isSameAs(first); // the old value, and the reload has run
    assertThat(books.find(1, PAPER)).isNotSameAs(first);
  }
}
