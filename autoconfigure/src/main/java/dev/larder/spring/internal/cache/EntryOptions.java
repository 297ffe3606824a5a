package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import org.jspecify.annotations.Nullable;

/**
 * What goes into the cache with one value: the answers of its {@link EntryRules}.
 *
 * @param lifetime null leaves the TTL to the cache's settings
 * @param tags a fill adds those that the cache gave the key when the miss began
 */
record EntryOptions(@Nullable Lifetime lifetime, Tags tags) {
  static final EntryOptions NONE = new EntryOptions(null, Tags.NONE);
}
