package dev.larder.spring.internal.actuator;

import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.jmx.annotation.EndpointJmxExtension;
import org.springframework.lang.Nullable;

/** The MBean's operations on one cache. */
@EndpointJmxExtension(endpoint = LarderEndpoint.class)
@SuppressWarnings("deprecation") // Boot 3.5 knows an optional parameter by Spring's Nullable alone.
public class LarderJmxExtension {
  private final LarderEndpoint endpoint;
  private final Visibility visibility;

  LarderJmxExtension(LarderEndpoint endpoint, LarderEndpointProperties properties) {
    this.endpoint = endpoint;
    this.visibility = properties.visibilityOverJmx();
  }

  /** Describes one cache, with a page of its entries and its curve. */
  @ReadOperation
  public Map<String, Object> cache(
      String cache, @Nullable String order, @Nullable String offset, @Nullable String limit) {
    return endpoint.describe(cache, Page.of(order, offset, limit), null, visibility);
  }

  /** As {@link #cache}, with only the entries that show a text. */
  @ReadOperation
  public Map<String, Object> search(
      String cache,
      String text,
      @Nullable String order,
      @Nullable String offset,
      @Nullable String limit) {
    return endpoint.describe(cache, Page.of(order, offset, limit), text, visibility);
  }

  /** Tells what is known of the keys that show under a text. */
  @ReadOperation
  public Map<String, Object> explain(String cache, String key) {
    return endpoint.explain(cache, key, visibility);
  }

  /** Clears a cache. */
  @DeleteOperation
  public Map<String, Object> clear(String cache) {
    return endpoint.clear(cache);
  }

  /** Evicts the entries that show under a key's text. */
  @DeleteOperation
  public Map<String, Object> evict(String cache, String key) {
    return endpoint.evict(cache, key, visibility);
  }

  /** Evicts by a tag's text, from one cache, or from all if its name is null or empty. */
  @DeleteOperation
  public Map<String, Object> evictTag(@Nullable String cache, String tag) {
    return endpoint.evictTag(cache == null || cache.isEmpty() ? null : cache, tag, visibility);
  }

  /** Changes a cache's bound until the next start. */
  @WriteOperation
  public Map<String, Object> resize(String cache, String maxWeight) {
    return endpoint.resize(cache, maxWeight);
  }
}
