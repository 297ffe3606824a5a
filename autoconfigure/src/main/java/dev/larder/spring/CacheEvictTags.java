package dev.larder.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Removes every entry that has one of the tags, once the method has succeeded. For a future or a
 * publisher, that is when it completes.
 *
 * <pre>
 * &#64;CacheEvictTags("'author:' + #author")
 * public void rename(long author, String name) { ... }
 * </pre>
 *
 * <p>It does what {@link LarderCacheManager#evictTags} does, and is also found on an interface's
 * method and on an annotation of your own. A mistake in it stops start-up, and so does AspectJ
 * mode.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CacheEvictTags {

  /**
   * SpEL expressions, as for {@link CacheTags}, but for any number of tags. If one fails, the tags
   * of the others are evicted and the caller gets the exception.
   */
  String[] value();

  /**
   * The caches to evict from, by their whole names: no resolver is asked, and a pattern is refused.
   * By default these are all of Larder's, which is the way to reach a cache for each tenant.
   */
  String[] cacheNames() default {};

  /** Evicts before the method runs, and so also if it fails. There is no {@code #result} then. */
  boolean beforeInvocation() default false;
}
