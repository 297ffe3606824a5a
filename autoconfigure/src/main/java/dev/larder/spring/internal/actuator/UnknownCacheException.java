package dev.larder.spring.internal.actuator;

import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;

/** A request named a cache that does not exist. */
final class UnknownCacheException extends InvalidEndpointRequestException {
  private static final long serialVersionUID = 1;
  private static final String REASON = "There is no cache of that name";

  UnknownCacheException() {
    super(REASON, REASON);
  }
}
