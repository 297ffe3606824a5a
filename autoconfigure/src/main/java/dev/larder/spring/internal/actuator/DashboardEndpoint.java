package dev.larder.spring.internal.actuator;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.web.ExposableWebEndpoint;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.WebEndpointsSupplier;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * Serves the dashboard. The page holds nothing of any cache: its script asks the other endpoints,
 * under their own access rules, and is told here where they are and what they offer.
 */
@WebEndpoint(id = DashboardEndpoint.ID, defaultAccess = Access.READ_ONLY)
public class DashboardEndpoint {
  static final String ID = "larderui";

  private static final String HTML = "text/html;charset=UTF-8";
  private static final boolean SERVLET_SECURITY_PRESENT =
      isPresent("jakarta.servlet.Servlet")
          && isPresent("org.springframework.security.web.csrf.CsrfToken");

  /** Differs at each start, so that an open page can tell that its application has restarted. */
  private final String start = UUID.randomUUID().toString();

  private final DashboardPage page = new DashboardPage();
  private final Supplier<WebEndpointsSupplier> endpoints;
  private final LarderEndpointProperties properties;

  DashboardEndpoint(Supplier<WebEndpointsSupplier> endpoints, LarderEndpointProperties properties) {
    this.endpoints = endpoints;
    this.properties = properties;
  }

  /** Returns the page. */
  @ReadOperation(produces = HTML)
  public String page(SecurityContext user) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("own-path", pathOf(ID));
    settings.put("larder-path", pathOf(LarderEndpoint.ID));
    settings.put("snapshot-path", pathOf(LarderEndpoint.SNAPSHOT_ID));
    settings.put("start", start);
    settings.put("allowed", String.join(" ", allowedFor(user)));
    if (SERVLET_SECURITY_PRESENT) {
      settings.putAll(ServletCsrf.settings());
    }
    return page.render(settings);
  }

  /** Returns the page at its address with a trailing slash, which Spring takes for another. */
  @ReadOperation(produces = HTML)
  public WebEndpointResponse<String> pageBelow(
      SecurityContext user, @Selector(match = Selector.Match.ALL_REMAINING) String[] rest) {
    return rest.length == 0
        ? new WebEndpointResponse<>(page(user))
        : new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
  }

  private List<String> allowedFor(SecurityContext user) {
    List<String> allowed = new ArrayList<>();
    if (properties.visibilityFor(user).keys()) {
      allowed.add("keys");
    }
    if (offers(LarderEndpoint.ID, OperationType.WRITE)) {
      allowed.add("control");
    }
    if (offers(LarderEndpoint.SNAPSHOT_ID, OperationType.WRITE)) {
      allowed.add("save");
    }
    if (offers(LarderEndpoint.SNAPSHOT_ID, OperationType.READ) && properties.allowsDownload(user)) {
      allowed.add("download");
    }
    return allowed;
  }

  /** Boot has already dropped the operations that an endpoint's access forbids. */
  private boolean offers(String id, OperationType type) {
    ExposableWebEndpoint endpoint = find(id);
    return endpoint != null
        && endpoint.getOperations().stream().anyMatch(operation -> operation.getType() == type);
  }

  /** Returns the endpoint's path below the base path, or nothing if it is not exposed. */
  private String pathOf(String id) {
    ExposableWebEndpoint endpoint = find(id);
    return endpoint == null
        ? ""
        : String.join("/", StringUtils.tokenizeToStringArray(endpoint.getRootPath(), "/"));
  }

  private @Nullable ExposableWebEndpoint find(String id) {
    return endpoints.get().getEndpoints().stream()
        .filter(endpoint -> endpoint.getEndpointId().toLowerCaseString().equals(id))
        .findFirst()
        .orElse(null);
  }

  private static boolean isPresent(String className) {
    return ClassUtils.isPresent(className, DashboardEndpoint.class.getClassLoader());
  }
}
