package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import org.jspecify.annotations.Nullable;

/**
 * The rules of a put, with what had to be noted before its method ran or its commit came.
 *
 * @param ofCaller what the application's taggers said on the caller's thread
 * @param mark the evictions by tag until then. A later one may have outdated the value
 * @param pending how many evictions by tag the caller's transaction had queued by then
 */
record TaggedPut(EntryRules rules, Tags ofCaller, long mark, int pending) implements EntryRules {

  @Override
  public @Nullable Lifetime lifetimeOf(@Nullable Object result) {
    return rules.lifetimeOf(result);
  }

  @Override
  public boolean hasTags() {
    return true;
  }

  @Override
  public Tags tagsOf(@Nullable Object result) {
    return ofCaller.plus(rules.tagsOf(result));
  }
}
