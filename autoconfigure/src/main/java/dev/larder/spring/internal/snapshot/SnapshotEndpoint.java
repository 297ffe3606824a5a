package dev.larder.spring.internal.snapshot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.springframework.boot.actuate.endpoint.annotation.Selector.Match.ALL_REMAINING;

import dev.larder.spring.internal.actuator.CachePath;
import dev.larder.spring.internal.actuator.LarderEndpointProperties;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.Resource;
import org.springframework.lang.Nullable;
import org.springframework.util.MimeTypeUtils;

/** {@code /actuator/lardersnapshot}: downloads a cache, or saves the persistent ones now. */
@WebEndpoint(id = "lardersnapshot", defaultAccess = Access.NONE)
@SuppressWarnings("deprecation") // Boot 3.5 knows an optional parameter by Spring's Nullable alone.
public class SnapshotEndpoint {
  private static final int FORBIDDEN = 403;

  private final SnapshotFeature snapshots;
  private final CacheRegistry registry;
  private final LarderEndpointProperties properties;

  SnapshotEndpoint(
      SnapshotFeature snapshots, CacheRegistry registry, LarderEndpointProperties properties) {
    this.snapshots = snapshots;
    this.registry = registry;
    this.properties = properties;
  }

  /** Streams a snapshot of the cache as it is now. */
  @ReadOperation
  public WebEndpointResponse<Resource> download(
      SecurityContext user, @Selector(match = ALL_REMAINING) String[] cache, @Nullable String name)
      throws IOException {
    if (!properties.allowsDownload(user)) {
      return refusal(
          FORBIDDEN,
          "A snapshot holds keys and values, so management.endpoint.larder.show-keys and"
              + " show-values must both allow them.");
    }
    ManagedCache found = registry.find(CachePath.cacheName(cache, name));
    if (found == null) {
      return refusal(WebEndpointResponse.STATUS_NOT_FOUND, "There is no such cache.");
    }
    return new WebEndpointResponse<>(
        new InputStreamResource(snapshots.download(found)), MimeTypeUtils.APPLICATION_OCTET_STREAM);
  }

  /** Saves the persistent caches, and answers 503 unless every one of them was saved. */
  @WriteOperation
  public WebEndpointResponse<Map<String, Object>> save() {
    Map<String, Boolean> saved = snapshots.saveNow();
    Map<String, Object> caches = new LinkedHashMap<>();
    saved.forEach(
        (name, outcome) -> {
          Map<String, Object> details = new LinkedHashMap<>(Map.of("saved", outcome));
          details.putAll(snapshots.report(name).status());
          caches.put(name, details);
        });
    return new WebEndpointResponse<>(
        OperationResponseBody.of(Map.of("caches", caches)),
        saved.containsValue(false)
            ? WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE
            : WebEndpointResponse.STATUS_OK);
  }

  private static WebEndpointResponse<Resource> refusal(int status, String reason) {
    byte[] body = ("{\"error\":\"" + reason + "\"}").getBytes(UTF_8);
    return new WebEndpointResponse<>(
        new ByteArrayResource(body), status, MimeTypeUtils.APPLICATION_JSON);
  }
}
