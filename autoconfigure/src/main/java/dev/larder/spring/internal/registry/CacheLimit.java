package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.util.function.Predicate;
import org.apache.commons.logging.LogFactory;

/**
 * Counts the caches against {@code larder.max-caches}. A name can come from a request, and each new
 * one would otherwise take memory for good.
 */
final class CacheLimit {
  private static final String ADVICE =
      " Remove those that are no longer needed with LarderCacheManager.removeCache, check where"
          + " their names come from, or raise larder.max-caches.";

  private final long limit;
  private final Predicate<String> declared;
  private long caches;
  private boolean warned;

  /** Makes a limit of so many caches, or for -1 none. A declared name is never refused. */
  CacheLimit(long limit, Predicate<String> declared) {
    this.declared = declared;
    this.limit = limit < 0 ? Long.MAX_VALUE : limit;
  }

  /**
   * Counts a cache that is about to be made.
   *
   * @throws IllegalStateException if there is no room for it
   */
  void admit(String name) {
    long count;
    synchronized (this) {
      if (caches >= limit && !declared.test(name)) {
        throw new IllegalStateException(
            "Cannot make the cache %s: there are %d caches, and larder.max-caches is %d.%s"
                .formatted(quote(name), caches, limit, ADVICE));
      }
      count = ++caches;
      if (warned || count <= limit / 2 || declared.test(name)) {
        return;
      }
      warned = true;
    }
    LogFactory.getLog(CacheLimit.class)
        .warn(
            "There are %d caches, and past %d new names will be refused.%s"
                .formatted(count, limit, ADVICE));
  }

  synchronized void release() {
    // Not at half, or a count that hovers there would fill the log.
    if (--caches <= limit / 4) {
      warned = false;
    }
  }
}
