package dev.larder.spring.internal.cache;

import org.jspecify.annotations.Nullable;

/**
 * What goes into the cache with one value: the answers of its {@link EntryRules}.
 *
 * @param lifetime null leaves the TTL to the cache's settings
 */
record EntryOptions(@Nullable Lifetime lifetime) {
  static final EntryOptions NONE = new EntryOptions(null);
}
