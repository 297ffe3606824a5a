package dev.larder.spring.internal.cache;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call's method for many ids, and what its annotations say of their values. */
public interface BatchSource {

  /** Returns the most ids that one run may get. */
  int batchSize();

  /**
   * Returns what completes once the caller wants the values. For a publisher that is at its
   * subscription, which may never come, and for anything else it is now.
   */
  CompletableFuture<?> wanted();

  /**
   * Readies one run, which the result starts once it is {@link #wanted}. Its future has a value or
   * null for each id. A failure is in that future too, and is never thrown.
   */
  Supplier<CompletableFuture<List<@Nullable Object>>> prepare(List<@Nullable Object> ids);

  EntryRules rulesFor(@Nullable Object id);

  /** Tells whether {@link #rejects} can be true. */
  boolean mayReject();

  /** Tells whether the value must not be stored. */
  boolean rejects(@Nullable Object id, @Nullable Object value);
}
