package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import org.jspecify.annotations.Nullable;

/**
 * A value that the application gave to a setting.
 *
 * @param value null if it turns the setting off
 */
record Given(Setting<?> setting, Property property, @Nullable Object value) {

  static Given parse(Setting<?> setting, Property property, String text) {
    try {
      return new Given(setting, property, setting.parser().apply(text));
    } catch (Values.Refused e) {
      String problem =
          text.isEmpty()
              ? "The setting has no value."
              : "The value " + quote(text) + " " + e.getMessage() + ".";
      throw property.invalid(problem, e.fix);
    }
  }
}
