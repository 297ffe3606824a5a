package dev.larder.spring.internal.actuator;

import java.util.Set;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Who may see what a cache holds.
 *
 * @param showKeys When to show keys. Otherwise a key shows as a salted fingerprint.
 * @param showValues When to show values.
 * @param roles Roles of which a user needs one under "when-authorized". When empty, any
 *     authenticated user is authorized.
 */
@ConfigurationProperties(LarderEndpointProperties.PREFIX)
public record LarderEndpointProperties(
    @DefaultValue("never") Show showKeys,
    @DefaultValue("never") Show showValues,
    @DefaultValue Set<String> roles) {

  static final String PREFIX = "management.endpoint.larder";

  /** Tells whether this user may download a snapshot, which holds both keys and values. */
  public boolean allowsDownload(SecurityContext user) {
    Visibility visibility = visibilityFor(user);
    return visibility.keys() && visibility.values();
  }

  Visibility visibilityFor(SecurityContext user) {
    return new Visibility(showKeys.isShown(user, roles), showValues.isShown(user, roles));
  }

  /** JMX has authentication of its own, so its callers count as authorized, as in Boot's env. */
  Visibility visibilityOverJmx() {
    return new Visibility(showKeys.isShown(true), showValues.isShown(true));
  }
}
