package dev.larder.spring.internal.settings;

import org.jspecify.annotations.Nullable;

/**
 * Stops start-up with a report that names a property, where it came from and the fix. Features get
 * one with the property and origin filled in from {@link LarderSettings#invalid}.
 */
public final class InvalidSettingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String description;
  private final String fix;

  /**
   * Makes the exception.
   *
   * @param property its full name
   * @param origin where it was set, or null if it was not
   * @param problem a full sentence on what is wrong
   * @param fix a full sentence on what to do
   */
  public InvalidSettingException(
      String property, @Nullable String origin, String problem, String fix) {
    this(
        problem
            + "\n\n    Property: "
            + printable(property)
            + (origin == null ? "" : "\n    Origin: " + printable(origin)),
        fix);
  }

  private InvalidSettingException(String description, String fix) {
    super(description + "\n\n" + fix);
    this.description = description;
    this.fix = fix;
  }

  /** Returns a user's text in quotes, on one line. */
  public static String quote(String text) {
    return "'" + printable(text) + "'";
  }

  static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
  }

  String description() {
    return description;
  }

  String fix() {
    return fix;
  }
}
