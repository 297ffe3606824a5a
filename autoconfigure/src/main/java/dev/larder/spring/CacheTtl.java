package dev.larder.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Sets the TTL of what a {@code @Cacheable} or {@code @CachePut} method stores.
 *
 * <pre>
 * &#64;Cacheable("tokens")
 * &#64;CacheTtl("#result.expiresAt")
 * public Token token(String client) { ... }
 * </pre>
 *
 * <p>It ranks above the cache's {@code expiry} and {@code ttl}, and below its {@code null-ttl}. The
 * cache's {@code ttl-jitter} still applies. It is also found on an interface's method and on an
 * annotation of your own. On a type it holds for the methods that have none.
 *
 * <p>A mistake in it stops start-up, and so does AspectJ mode. Other providers' caches ignore it.
 */
@Target({ElementType.METHOD, ElementType.TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CacheTtl {

  /**
   * A duration such as {@code 30s}, or a SpEL expression over the arguments, {@code #result} and
   * beans. Placeholders are resolved first.
   *
   * <p>An expression gives a {@code Duration} or its text, an {@code Instant} or a date-time with a
   * zone, or null to leave the TTL to the cache. {@code #result} is the value that is stored, so it
   * is taken out of an {@code Optional}, a future or a {@code Mono}. If the expression fails, the
   * caller gets the result and nothing is stored.
   */
  String value();
}
