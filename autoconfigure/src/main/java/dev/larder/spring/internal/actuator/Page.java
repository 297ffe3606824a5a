package dev.larder.spring.internal.actuator;

import static org.springframework.util.StringUtils.hasText;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The part of a cache's order that a caller asks for. */
record Page(boolean hottestFirst, long offset, int limit) {
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 10_000;

  /** Checks a request's parameters, and fills in those that are missing or blank. */
  static Page of(@Nullable String order, @Nullable String offset, @Nullable String limit) {
    return new Page(
        order == null || isHottestFirst(order),
        hasText(offset) ? Parameters.number("offset", offset, 0, Long.MAX_VALUE) : 0,
        hasText(limit) ? (int) Parameters.number("limit", limit, 0, MAX_LIMIT) : DEFAULT_LIMIT);
  }

  private static boolean isHottestFirst(String order) {
    return switch (order.strip().toLowerCase(Locale.ROOT)) {
      case "hottest", "" -> true;
      case "coldest" -> false;
      default -> throw Parameters.invalid("order must be hottest or coldest");
    };
  }
}
