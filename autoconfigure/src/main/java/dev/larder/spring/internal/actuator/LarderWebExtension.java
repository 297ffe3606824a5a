package dev.larder.spring.internal.actuator;

import static org.springframework.boot.actuate.endpoint.annotation.Selector.Match.ALL_REMAINING;

import java.util.Map;
import java.util.function.Supplier;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.lang.Nullable;
import org.springframework.util.StringUtils;

/** The routes under {@code /actuator/larder}. */
@EndpointWebExtension(endpoint = LarderEndpoint.class)
@SuppressWarnings("deprecation") // Boot 3.5 knows an optional parameter by Spring's Nullable alone.
public class LarderWebExtension {
  private final LarderEndpoint endpoint;
  private final LarderEndpointProperties properties;

  LarderWebExtension(LarderEndpoint endpoint, LarderEndpointProperties properties) {
    this.endpoint = endpoint;
    this.properties = properties;
  }

  /** Lists the caches: with any parameter, a page of those whose names contain {@code match}. */
  @ReadOperation
  public WebEndpointResponse<Map<String, Object>> caches(
      @Nullable String match, @Nullable String offset, @Nullable String limit) {
    if (match == null && offset == null && limit == null) {
      return answer(endpoint::caches);
    }
    return answer(() -> endpoint.search(match == null ? "" : match, Page.of(null, offset, limit)));
  }

  /** Describes one cache, with a page of its entries and its curve, or explains one key. */
  @ReadOperation
  public WebEndpointResponse<Map<String, Object>> cache(
      SecurityContext user,
      @Selector(match = ALL_REMAINING) String[] cache,
      @Nullable String name,
      @Nullable String key,
      @Nullable String search,
      @Nullable String order,
      @Nullable String offset,
      @Nullable String limit) {
    String cacheName = CachePath.cacheName(cache, name);
    Visibility visibility = properties.visibilityFor(user);
    return answer(
        () -> {
          Page page = Page.of(order, offset, limit);
          if (key == null) {
            return endpoint.describe(cacheName, page, search, visibility);
          } else if (StringUtils.hasText(search)) {
            throw Parameters.invalid("Give a key or a search, not both");
          }
          return endpoint.explain(cacheName, key, visibility);
        });
  }

  /** Clears a cache, or evicts by a key's or a tag's text. A tag needs no cache's name. */
  @DeleteOperation
  public WebEndpointResponse<Map<String, Object>> remove(
      SecurityContext user,
      @Selector(match = ALL_REMAINING) String[] cache,
      @Nullable String name,
      @Nullable String key,
      @Nullable String tag) {
    String cacheName = CachePath.cacheName(cache, name);
    Visibility visibility = properties.visibilityFor(user);
    return answer(
        () -> {
          if (tag == null) {
            return key == null
                ? endpoint.clear(cacheName)
                : endpoint.evict(cacheName, key, visibility);
          } else if (key != null) {
            throw Parameters.invalid("Give a key or a tag, not both");
          }
          boolean all = cacheName.isEmpty() && name == null;
          return endpoint.evictTag(all ? null : cacheName, tag, visibility);
        });
  }

  /** Changes a cache's bound until the next start. */
  @WriteOperation
  public WebEndpointResponse<Map<String, Object>> resize(
      @Selector(match = ALL_REMAINING) String[] cache,
      @Nullable String name,
      @Nullable String maxWeight) {
    return answer(() -> endpoint.resize(CachePath.cacheName(cache, name), maxWeight));
  }

  private static WebEndpointResponse<Map<String, Object>> answer(
      Supplier<Map<String, Object>> operation) {
    try {
      return new WebEndpointResponse<>(OperationResponseBody.of(operation.get()));
    } catch (InvalidEndpointRequestException refusal) {
      return refusal(refusal);
    }
  }

  /** Puts the reason in the body, which Boot's error page would leave out. */
  static WebEndpointResponse<Map<String, Object>> refusal(InvalidEndpointRequestException refusal) {
    return new WebEndpointResponse<>(
        OperationResponseBody.of(Map.of("error", refusal.getReason())),
        refusal instanceof UnknownCacheException
            ? WebEndpointResponse.STATUS_NOT_FOUND
            : WebEndpointResponse.STATUS_BAD_REQUEST);
  }
}
