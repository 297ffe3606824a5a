package dev.larder.spring.internal.cache;

import dev.larder.Expiry;
import java.lang.reflect.Array;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code null-ttl} setting, as an expiry that stands before the cache's own.
 *
 * @param ofEmpty the life of a null or empty value
 * @param others the expiry of all other values, if there is one
 */
public record NullTtl(Duration ofEmpty, @Nullable Expiry<? super Object, ? super Object> others)
    implements Expiry<Object, Object> {

  /** An empty {@code Mono} reaches the cache as null, and an empty {@code Flux} as a list. */
  static boolean isEmpty(@Nullable Object value) {
    return value == null
        || (value instanceof Collection<?> collection && collection.isEmpty())
        || (value instanceof Map<?, ?> map && map.isEmpty())
        || (value instanceof Optional<?> optional && optional.isEmpty())
        || (value.getClass().isArray() && Array.getLength(value) == 0);
  }

  @Override
  public @Nullable Duration ttl(Object key, Object value) {
    if (isEmpty(value)) {
      return ofEmpty;
    }
    return others == null ? null : others.ttl(key, value);
  }

  @Override
  public Duration ttlOfNull(Object key) {
    return ofEmpty;
  }
}
