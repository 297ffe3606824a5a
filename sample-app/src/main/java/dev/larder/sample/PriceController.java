package dev.larder.sample;

import dev.larder.LoadTimeoutException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Prices over HTTP, and the switches of their supplier. */
@RestController
class PriceController {
  private static final int MAX_SECONDS = 3600;

  private final Prices prices;
  private final Upstream upstream;

  PriceController(Prices prices, Upstream upstream) {
    this.prices = prices;
    this.upstream = upstream;
  }

  @GetMapping("/books/{id}/price")
  Price find(@PathVariable long id, @RequestParam(defaultValue = "true") boolean sync) {
    return sync ? prices.find(id) : prices.findWithoutSync(id);
  }

  /** Makes the supplier take this many seconds, and then fail if it is broken. */
  @PutMapping("/upstream")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void disturb(
      @RequestParam(required = false) @Nullable Long book,
      @RequestParam(defaultValue = "0") int seconds,
      @RequestParam(defaultValue = "false") boolean broken) {
    if (seconds < 0 || seconds > MAX_SECONDS) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "seconds must be from 0 to " + MAX_SECONDS);
    }
    upstream.disturb(book, Duration.ofSeconds(seconds), broken);
  }

  @DeleteMapping("/upstream")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void mend() {
    upstream.mend();
  }

  @ExceptionHandler(LoadTimeoutException.class)
  ProblemDetail timedOut() {
    return ProblemDetail.forStatusAndDetail(
        HttpStatus.GATEWAY_TIMEOUT, "The supplier is slow, and no earlier price is known");
  }
}
