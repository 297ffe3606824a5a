package dev.larder.sample;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ResponseStatusException;

/** A simulated supplier of prices, which can be made slow or broken. */
@Component
class Upstream {
  private final BookRepository repository;
  private final AtomicReference<@Nullable Fault> fault = new AtomicReference<>();

  /** What goes wrong for one book, or for all if that is null, until it is over. */
  private record Fault(@Nullable Long book, Duration delay, boolean broken, CountDownLatch over) {}

  Upstream(BookRepository repository) {
    this.repository = repository;
  }

  Price quote(long book) {
    Fault current = fault.get();
    if (current != null && (current.book() == null || current.book() == book)) {
      suffer(current);
    }
    if (repository.find(book).isEmpty()) {
      throw new NoSuchBookException(book);
    }
    return new Price(book, ThreadLocalRandom.current().nextInt(500, 3000), Instant.now());
  }

  void disturb(@Nullable Long book, Duration delay, boolean broken) {
    replace(new Fault(book, delay, broken, new CountDownLatch(1)));
  }

  /** Also lets the delayed calls go on, which would hold up a graceful shutdown. */
  @EventListener(ContextClosedEvent.class)
  void mend() {
    replace(null);
  }

  private void replace(@Nullable Fault next) {
    Fault previous = fault.getAndSet(next);
    if (previous != null) {
      previous.over().countDown();
    }
  }

  private static void suffer(Fault fault) {
    try {
      boolean mended = fault.over().await(fault.delay().toMillis(), TimeUnit.MILLISECONDS);
      if (fault.broken() && !mended) {
        throw new ResponseStatusException(HttpStatus.BAD_GATEWAY, "The supplier is down");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
