package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * A value that the application gave to a setting. An unreadable one is refused only when it is
 * asked for, since a source that ranks higher may override it.
 */
record Given(
    Setting<?> setting,
    Property property,
    @Nullable Object parsed,
    @Nullable InvalidSettingException refusal) {

  /**
   * Reads the property. An empty value, as from <code>${CACHE_TTL:}</code>, gives nothing, unless
   * the setting has a meaning for it.
   */
  static Optional<Given> read(
      Setting<?> setting, Property property, ConfigurableEnvironment environment) {
    String text;
    try {
      text = property.text(environment);
    } catch (InvalidSettingException e) {
      return Optional.of(new Given(setting, property, null, e));
    }
    try {
      return Optional.of(new Given(setting, property, setting.parser().apply(text), null));
    } catch (Values.Refused e) {
      String problem = "The value " + quote(text) + " " + e.problem + ".";
      return Values.bare(text).isEmpty()
          ? Optional.empty()
          : Optional.of(new Given(setting, property, null, property.invalid(problem, e.fix)));
    }
  }

  boolean isReadable() {
    return refusal == null;
  }

  /** Returns the value, or null if it turns the setting off. */
  @Nullable Object value() {
    if (refusal != null) {
      throw refusal;
    }
    return parsed;
  }

  boolean sharesSourceWith(Given other) {
    return property.source().equals(other.property.source());
  }
}
