package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.time.Duration;

/** Reads a duration that is not a setting, in the forms that settings take. */
public final class Durations {

  private Durations() {}

  /**
   * Reads a duration that is zero or more.
   *
   * @throws IllegalArgumentException with the problem and the fix, as sentences
   */
  public static Duration parse(String text) {
    try {
      Duration duration = Quantities.duration(text);
      if (duration.isNegative()) {
        throw new Values.Refused("is negative", "Write a duration such as 30s.");
      }
      return duration;
    } catch (Values.Refused e) {
      throw new IllegalArgumentException(quote(text) + " " + e.problem + ". " + e.fix, e);
    }
  }
}
