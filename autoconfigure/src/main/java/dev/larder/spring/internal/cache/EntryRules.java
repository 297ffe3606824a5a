package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import org.jspecify.annotations.Nullable;

/**
 * What a method's annotations say of the entry that one call stores. It knows the call's arguments.
 * It is asked as soon as the result is there, under no lock, and if it throws nothing is stored.
 */
public interface EntryRules {
  /** Leaves everything to the cache's settings. */
  EntryRules NONE = result -> null;

  /** Returns the entry's life, or null to leave it to the cache. */
  @Nullable Lifetime lifetimeOf(@Nullable Object result);

  /** Tells whether {@link #tagsOf} can give any. */
  default boolean hasTags() {
    return false;
  }

  /** Returns the entry's tags. */
  default Tags tagsOf(@Nullable Object result) {
    return Tags.NONE;
  }

  /** Hears on the caller's thread that a result is to be stored, which may come on another. */
  default void expectResult() {}
}
