package dev.larder.spring.internal.actuator;

import org.jspecify.annotations.Nullable;

/**
 * Reads a cache's name from a request.
 *
 * <p>The name is the rest of the path, so it may hold slashes. Servers and firewalls refuse or
 * rewrite some paths ({@code a//b}, {@code ..}, {@code a;b}, {@code 10%}), so the path {@code -}
 * takes the name from a parameter. No other path does, or a parameter could get around a security
 * rule that names one cache's path.
 */
public final class CachePath {
  private static final String BY_PARAMETER = "-";

  private CachePath() {}

  /** Returns the name that these path segments and this {@code name} parameter stand for. */
  public static String cacheName(String[] segments, @Nullable String name) {
    String path = String.join("/", segments);
    return name != null && path.equals(BY_PARAMETER) ? name : path;
  }
}
