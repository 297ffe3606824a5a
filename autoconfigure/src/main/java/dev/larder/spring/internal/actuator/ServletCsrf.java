package dev.larder.spring.internal.actuator;

import java.util.Map;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;

/**
 * Finds Spring Security's CSRF token for the dashboard. On WebFlux an endpoint cannot reach the
 * request, so there the page has only the token's cookie.
 */
final class ServletCsrf {

  private ServletCsrf() {}

  /** Returns the page's settings for the current request: none without CSRF protection. */
  static Map<String, String> settings() {
    RequestAttributes request = RequestContextHolder.getRequestAttributes();
    if (request != null
        && request.getAttribute(CsrfToken.class.getName(), RequestAttributes.SCOPE_REQUEST)
            instanceof CsrfToken token) {
      return Map.of("csrf-header", token.getHeaderName(), "csrf-token", token.getToken());
    }
    return Map.of();
  }
}
