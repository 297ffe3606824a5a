package dev.larder.spring.internal.actuator;

import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;

/** A request named a cache that does not exist. */
final class UnknownCacheException extends InvalidEndpointRequestException {
  private static final long serialVersionUID = 1;

  UnknownCacheException(String name) {
    super(reason(name), reason(name));
  }

  /** A slash at the end of the endpoint's own address reads as an empty name. */
  private static String reason(String name) {
    return name.isEmpty() ? "The cache's name is missing" : "There is no cache of that name";
  }
}
