package dev.larder.spring.internal.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * One id of a call for many.
 *
 * @param places where its entry lies in each of the method's caches; none if it is not cached. Only
 *     the first cache shares loads, asks the shared tier, serves stale values and refreshes
 */
public record BatchItem(@Nullable Object id, List<BatchPlace> places) {

  /** Returns the fresh value of the first cache that has one. */
  public @Nullable ValueWrapper look() {
    for (int i = 0; i < places.size(); i++) {
      ValueWrapper hit = places.get(i).look();
      if (hit != null) {
        return hit;
      }
    }
    return null;
  }

  /** Tells whether {@link #look} has found an entry that its reader should refresh. */
  public boolean isDue() {
    return !places.isEmpty() && places.get(0).isDue();
  }

  /** Returns the place in the first cache, if {@link #look} has come to one of Larder's there. */
  @Nullable BatchPlace lead() {
    return places.isEmpty() || !places.get(0).isOurs() ? null : places.get(0);
  }
}
