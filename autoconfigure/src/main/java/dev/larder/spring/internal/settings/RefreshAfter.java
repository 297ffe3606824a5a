package dev.larder.spring.internal.settings;

import dev.larder.spring.internal.settings.Values.Refused;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When an entry is due for a refresh.
 *
 * @param age the time since its write, or null if there is a share
 * @param share the part of its own TTL, above 0 and below 1, or 0 if there is an age
 */
public record RefreshAfter(@Nullable Duration age, double share) {
  private static final String FIX =
      "Write a duration below the ttl, as in 8m, or a percentage between 0% and 100%, as in 80%.";

  /** Reads {@code 8m}, {@code 80%} or {@code 0.8}. */
  static RefreshAfter parse(String text) {
    RefreshAfter parsed;
    try {
      parsed =
          Quantities.compact(text).matches(".*%|0?[.,][0-9]+")
              ? new RefreshAfter(null, Values.share(text))
              : new RefreshAfter(Values.period(text), 0);
    } catch (Refused e) {
      throw new Refused(e.problem, FIX);
    }
    if (parsed.age == null && (parsed.share == 0 || parsed.share == 1)) {
      throw new Refused("is out of range", FIX);
    }
    return parsed;
  }

  @Override
  public String toString() {
    return age != null
        ? age.toString()
        : BigDecimal.valueOf(share)
                .movePointRight(2)
                .round(MathContext.DECIMAL32)
                .stripTrailingZeros()
                .toPlainString()
            + "%";
  }
}
