package dev.larder.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.core.annotation.AliasFor;

/**
 * Caches each id of a call as an entry of its own, the one that {@code @Cacheable} uses for it.
 *
 * <pre>
 * &#64;CacheableEach(cacheNames = "books", id = "#element.id")
 * public List&lt;Book&gt; findAll(List&lt;Long&gt; ids) { ... }
 * </pre>
 *
 * <p>The method runs with only the ids that are neither cached nor being loaded, in their order and
 * without repeats, and not at all if there are none. The answer is a new collection in the order of
 * the request, with each id at most once. An id that the method does not return is left out, and is
 * cached as null only if the cache has a {@code null-ttl}.
 *
 * <p>The ids are the method's one {@code Collection}, {@code Iterable} or array. It returns a
 * {@code Map} by id, or a {@code List}, {@code Set} or {@code Collection} and sets {@link #id}.
 * That may be inside a {@code CompletableFuture} or a {@code Mono}, or be a {@code Flux}. A
 * signature or an expression that cannot work stops start-up.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CacheableEach {
  /** Another name for {@link #cacheNames}. */
  @AliasFor("cacheNames")
  String[] value() default {};

  /** The caches. The first that has an id answers for it, and a loaded value goes into all. */
  @AliasFor("value")
  String[] cacheNames() default {};

  /** Gives the id of an {@code #element} of the result. A {@code Map} needs none. */
  String id() default "";

  /**
   * Gives one id's key, from {@code #id} and the other parameters. Without it the key generator is
   * asked, as if the method had been called with that id in place of the collection.
   */
  String key() default "";

  /** The name of a {@code KeyGenerator} bean to use in place of the default. */
  String keyGenerator() default "";

  /** The name of a {@code CacheManager} bean to use in place of the default. */
  String cacheManager() default "";

  /** The name of a {@code CacheResolver} bean. It is asked once, with the call's own arguments. */
  String cacheResolver() default "";

  /** Tells whether an {@code #id} is cached at all. One that is not always reaches the method. */
  String condition() default "";

  /** Tells whether one id's value, as {@code #result} or {@code #element}, is not to be stored. */
  String unless() default "";

  /** The most ids that one run of the method gets, or 0 for no limit. */
  int batchSize() default 0;
}
