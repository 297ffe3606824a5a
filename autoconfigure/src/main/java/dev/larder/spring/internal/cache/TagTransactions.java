package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes evictions by tag, which span caches, wait for a commit. It needs spring-tx. */
public final class TagTransactions {

  private TagTransactions() {}

  /** Joins the caller's transaction now, so as to notice if the method suspends it. */
  public static void expectEviction() {
    PendingWrites.join();
  }

  /**
   * Runs the eviction at the commit of this thread's transaction, or now if there is none.
   *
   * @param caches their names, or null for all
   */
  public static void evict(Tags tags, @Nullable Set<String> caches, Runnable eviction) {
    PendingWrites writes = PendingWrites.join();
    if (writes == null) {
      eviction.run();
    } else {
      writes.evictTags(tags, caches, eviction);
    }
  }
}
