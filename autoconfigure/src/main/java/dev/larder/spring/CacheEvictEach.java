package dev.larder.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.core.annotation.AliasFor;

/**
 * Evicts each id of a call, as {@code @CacheEvict} does for one.
 *
 * <pre>
 * &#64;CacheEvictEach("books")
 * public void deleteAll(List&lt;Long&gt; ids) { ... }
 * </pre>
 *
 * <p>The ids and their keys are found as for {@link CacheableEach}, before the method runs. They
 * are evicted once it has returned, or once its future or publisher has ended without a failure. A
 * key that is null beforehand, as that of a new entity, is made again then, and skipped if it is
 * still null.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CacheEvictEach {
  /** Another name for {@link #cacheNames}. */
  @AliasFor("cacheNames")
  String[] value() default {};

  /** The caches, from each of which every id is evicted. */
  @AliasFor("value")
  String[] cacheNames() default {};

  /** As {@link CacheableEach#key}. For a collection of entities it may be {@code #id.isbn}. */
  String key() default "";

  /** As {@link CacheableEach#keyGenerator}. */
  String keyGenerator() default "";

  /** As {@link CacheableEach#cacheManager}. */
  String cacheManager() default "";

  /** As {@link CacheableEach#cacheResolver}. */
  String cacheResolver() default "";

  /** Tells whether an {@code #id} is evicted. */
  String condition() default "";

  /** Evicts before the method runs, and so also if that fails. */
  boolean beforeInvocation() default false;
}
