package dev.larder.spring.internal.call;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.expression.Term;
import dev.larder.spring.internal.expression.Varargs;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * All that a hit on one method needs.
 *
 * @param caches those of the method's first annotation. Only a hit in the first of them is direct
 * @param stillResolved whether the method's resolver would still give those
 * @param result turns a cached value into what the method returns
 */
record Shortcut(
    boolean varargs,
    Term condition,
    Term key,
    List<CacheAdapter> caches,
    BooleanSupplier stillResolved,
    UnaryOperator<@Nullable Object> result) {

  /** Returns the arguments as expressions and key generators see them, with varargs spread out. */
  @Nullable Object[] flatten(@Nullable Object[] args) {
    return varargs ? Varargs.spread(args) : args;
  }

  /** Tells whether one of the caches has been removed. Every probe of that one misses. */
  boolean isOutdated() {
    for (int i = 0; i < caches.size(); i++) {
      if (caches.get(i).isRemoved()) {
        return true;
      }
    }
    return false;
  }

  /** Returns the key's fresh entry and counts a hit, or returns null and leaves no trace. */
  @Nullable ValueWrapper probe(Object key) {
    try {
      return stillResolved.getAsBoolean() ? caches.get(0).getFresh(key) : null;
    } catch (RuntimeException e) {
      // Spring's own lookup will meet it again, and tell the error handler.
      return null;
    }
  }
}
