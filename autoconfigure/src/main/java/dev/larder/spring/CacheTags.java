package dev.larder.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Tags what a {@code @Cacheable}, {@code @CachePut} or {@code @CacheableEach} method stores, so
 * that {@link CacheEvictTags} can remove it without knowing its key.
 *
 * <pre>
 * &#64;Cacheable("books")
 * &#64;CacheTags("'author:' + #result.author")
 * public Book find(long id) { ... }
 * </pre>
 *
 * <p>It is also found on an interface's method, on a type, and on an annotation of your own. An
 * entry gets the tags of all of these, and those of each {@link CacheTagger}: at most 256, of 1 to
 * 256 characters each. If they cannot be worked out, the caller gets the result and nothing is
 * stored.
 *
 * <p>A mistake in it stops start-up, and so does AspectJ mode.
 */
@Target({ElementType.METHOD, ElementType.TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CacheTags {

  /**
   * SpEL expressions over the arguments, {@code #result} and beans. Each gives one tag, a
   * collection or array of tags, or null for none. Tags compare as text.
   *
   * <p>{@code #result} is the value that is stored, so it is taken out of an {@code Optional}, a
   * future or a {@code Mono}. If that is null, the expressions that need it are skipped. Beside
   * {@code @CacheableEach} the value is {@code #element}, and its id is {@code #id}.
   */
  String[] value();
}
