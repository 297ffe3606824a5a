package dev.larder.spring;

import java.util.Collection;

/**
 * A bean that tags every entry, whichever annotation or call stores it.
 *
 * <pre>{@code
 * @Bean
 * CacheTagger byTenant() {
 *   return cacheName -> List.of("tenant:" + TenantContext.current());
 * }
 * }</pre>
 *
 * <p>It is asked on the caller's thread, at a miss or when a put begins, even if the value comes
 * later from a future or waits for a commit. A hit does not ask it. If it throws, nothing is
 * stored.
 */
@FunctionalInterface
public interface CacheTagger {

  /** Returns the tags, if any, for what the current thread stores in this cache. */
  Collection<String> tags(String cacheName);
}
