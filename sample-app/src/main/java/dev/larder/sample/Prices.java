package dev.larder.sample;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** The supplier's prices. All that guards against its troubles stands in application.yml. */
@Service
class Prices {
  private final Upstream upstream;

  Prices(Upstream upstream) {
    this.upstream = upstream;
  }

  @Cacheable(cacheNames = "prices", sync = true)
  Price find(long book) {
    return upstream.quote(book);
  }

  /** The same, to show that the guards need no {@code sync}. */
  @Cacheable("prices")
  Price findWithoutSync(long book) {
    return upstream.quote(book);
  }
}
