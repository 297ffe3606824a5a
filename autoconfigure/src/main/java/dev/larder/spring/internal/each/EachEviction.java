package dev.larder.spring.internal.each;

import dev.larder.spring.internal.cache.BatchItem;
import dev.larder.spring.internal.cache.BatchPlace;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;

/**
 * What one {@code @CacheEvictEach} does in one call. It is made before the method runs, since that
 * may empty its collection or change the entities.
 */
final class EachEviction {
  private final EachCaches caches;
  private final EachRoot call;
  private final boolean early;
  private final List<BatchPlace> places = new ArrayList<>();

  /** The ids that have no key yet. Saving an entity gives it one, which may hold a cached null. */
  private final List<@Nullable Object> keyless = new ArrayList<>();

  EachEviction(
      EachMethod method,
      EachCaches caches,
      EachRoot call,
      Collection<? extends @Nullable Object> ids) {
    this.caches = caches;
    this.call = call;
    this.early = ((CacheEvictOperation) method.operation()).isBeforeInvocation();
    for (BatchItem item : caches.itemsOf(call, ids)) {
      places.addAll(item.places());
      if (item.places().isEmpty() && method.keys().meetsCondition(item.id(), call)) {
        keyless.add(item.id());
      }
    }
  }

  boolean isEarly() {
    return early;
  }

  void beforeCall() {
    places.forEach(early ? place -> place.evict(true) : BatchPlace::expectEvict);
  }

  void afterSuccess() {
    places.forEach(place -> place.evict(false));
    for (BatchItem item : caches.itemsOf(call, keyless)) {
      item.places().forEach(place -> place.evict(false));
    }
  }
}
