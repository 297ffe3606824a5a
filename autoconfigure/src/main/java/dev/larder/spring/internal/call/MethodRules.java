package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.tags.MethodTags;
import dev.larder.spring.internal.ttl.MethodTtl;
import java.lang.reflect.Method;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** What a method's {@code @CacheTtl} and {@code @CacheTags} say of its entries, read once. */
public final class MethodRules {
  private final MethodTtl ttl;
  private final @Nullable MethodTags tags;

  private MethodRules(MethodTtl ttl, @Nullable MethodTags tags) {
    this.ttl = ttl;
    this.tags = tags;
  }

  /**
   * Reads the annotations that hold for a method which stores its result.
   *
   * @throws IllegalStateException with the method's name, if one has a mistake
   */
  public static MethodRules of(Method method, Class<?> targetClass, ConfigurableBeanFactory beans) {
    return new MethodRules(
        MethodTtl.of(method, targetClass, beans), MethodTags.of(method, targetClass, beans));
  }

  /** Returns the rules of a method that only evicts, to which those of its class do not apply. */
  static MethodRules none() {
    return new MethodRules(MethodTtl.NONE, null);
  }

  /** If so, tell {@code CacheTagging.noteUse} of each cache before the method first uses it. */
  public boolean hasTags() {
    return tags != null;
  }

  /** Returns the rules for the entry that a call stores. */
  public EntryRules forCall(@Nullable Object[] arguments) {
    // Advice further in may replace the elements of the caller's array.
    return isEmpty() ? EntryRules.NONE : over(arguments.clone());
  }

  /** Returns the rules for the entry of one id, in a call to a {@code @CacheableEach} method. */
  public EntryRules forElement(@Nullable Object[] arguments, @Nullable Object id) {
    if (isEmpty()) {
      return EntryRules.NONE;
    }
    @Nullable Object[] withId = Arrays.copyOf(arguments, arguments.length + 1);
    withId[arguments.length] = id;
    return over(withId);
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isEmpty() {
    return ttl == MethodTtl.NONE && tags == null;
  }

  private EntryRules over(@Nullable Object[] arguments) {
    EntryRules life = ttl.forCall(arguments);
    return tags == null ? life : tags.forCall(arguments, life);
  }
}
