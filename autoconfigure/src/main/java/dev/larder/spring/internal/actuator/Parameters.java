package dev.larder.spring.internal.actuator;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;

/** Reads parameters from text, because Boot's own conversion does not say which one was wrong. */
final class Parameters {

  private Parameters() {}

  static long number(String name, @Nullable String text, long min, long max) {
    String range = max == Long.MAX_VALUE ? min + " or more" : "from " + min + " to " + max;
    String rule = name + " must be a whole number, " + range;
    long number;
    try {
      number = Long.parseLong(text == null ? "" : text.strip());
    } catch (NumberFormatException e) {
      throw invalid(rule);
    }
    if (number < min || number > max) {
      throw invalid(rule);
    }
    return number;
  }

  static InvalidEndpointRequestException invalid(String reason) {
    return new InvalidEndpointRequestException(reason, reason);
  }
}
