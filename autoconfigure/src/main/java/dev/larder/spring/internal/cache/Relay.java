package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Tags;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * Carries a call past a decorator, such as a tracing library's, to the adapter behind it. The
 * decorator passes on only a plain get or put, so the adapter asks here whose that is. This holds
 * as long as the decorator makes its call at once and on the same thread.
 */
final class Relay {

  /** Answers a lookup in the adapter's place. */
  interface Looker {
    @Nullable ValueWrapper lookUp(Object key);

    default @Nullable CompletableFuture<?> lookUpAsync(Object key) {
      return CompletableFuture.completedFuture(lookUp(key));
    }
  }

  /** Takes a put in the adapter's place. */
  interface Putter {
    /** Stores the value if it ends a miss, and tells whether the put is dealt with. */
    boolean fill(Object key, @Nullable Object value);
  }

  /** What one thread is doing, for the length of an action. Actions can nest. */
  static final class Slot<T> {
    /** Most caches never need it. A thread that has set a value sees it, and no other has to. */
    private @Nullable ThreadLocal<@Nullable T> local;

    @Nullable T get() {
      ThreadLocal<@Nullable T> made = local;
      return made == null ? null : made.get();
    }

    /** Returns the value and hides it from what the rest of the action calls. */
    @Nullable T take() {
      T value = get();
      if (value != null) {
        local().set(null);
      }
      return value;
    }

    <R extends @Nullable Object> R during(@Nullable T value, Supplier<R> action) {
      ThreadLocal<@Nullable T> made = local();
      T outer = made.get();
      made.set(value);
      try {
        return action.get();
      } finally {
        made.set(outer);
      }
    }

    private ThreadLocal<@Nullable T> local() {
      ThreadLocal<@Nullable T> made = local;
      return made != null ? made : make();
    }

    private synchronized ThreadLocal<@Nullable T> make() {
      if (local == null) {
        local = new ThreadLocal<>();
      }
      return local;
    }
  }

  private enum UnknownTags implements EntryRules {
    RULES;

    @Override
    public @Nullable Lifetime lifetimeOf(@Nullable Object result) {
      return null;
    }

    @Override
    public boolean hasTags() {
      return true;
    }

    @Override
    public Tags tagsOf(@Nullable Object result) {
      return Tags.UNKNOWN;
    }
  }

  /** On whose behalf a decorator is looking a key up. */
  final Slot<Looker> looking = new Slot<>();

  /** The reload that this thread is in. */
  final Slot<Renewal> renewing = new Slot<>();

  /** The keys of the batch's reload that this thread is in. */
  final Slot<Set<Object>> renewingAll = new Slot<>();

  /** Those of the put or load that is on its way to the adapter. */
  private final Slot<EntryRules> rules = new Slot<>();

  private final Slot<Putter> putting = new Slot<>();

  /** For a put or load that comes without rules. */
  private volatile EntryRules fallback = EntryRules.NONE;

  /**
   * Runs a put or a load by these rules. A decorator that has not passed it on by the end may do so
   * later, as Spring's does at a commit. So from then on, what arrives without rules may have lost
   * its tags, and every eviction by tag removes it.
   */
  <R extends @Nullable Object> R ruled(EntryRules given, Supplier<R> action) {
    return rules.during(
        given,
        () -> {
          R result = action.get();
          if (given.hasTags() && rules.get() != null) {
            fallback = UnknownTags.RULES;
          }
          return result;
        });
  }

  /** Returns the rules of the put or load that has just arrived. No nested one gets them. */
  EntryRules takeRules() {
    return Objects.requireNonNullElse(rules.take(), fallback);
  }

  /** Runs a decorator's put, during which {@link #fill} reaches the caller. */
  void put(Putter caller, Runnable put) {
    putting.during(
        caller,
        () -> {
          put.run();
          return true;
        });
  }

  /** Stores the value as a fill if this put ends a call's miss, and tells whether it does. */
  boolean fill(Object key, @Nullable Object value) {
    Putter caller = putting.get();
    // Storing runs hooks, whose own puts are changes.
    return caller != null && putting.during(null, () -> caller.fill(key, value));
  }
}
