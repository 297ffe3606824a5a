package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.settings.InvalidSettingException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;

/**
 * Refuses a misspelt setting of the endpoint. Ignoring {@code role} for {@code roles} would show
 * keys to every user. Boot's strict binding cannot do this, as Boot has settings under the prefix.
 */
final class EndpointSettingsCheck {
  private static final ConfigurationPropertyName PREFIX =
      ConfigurationPropertyName.of(LarderEndpointProperties.PREFIX);

  /** Names without punctuation, which environment variables lose or turn into dots. */
  private static final Pattern KNOWN =
      Pattern.compile("showkeys|showvalues|roles\\d*|access|enabled|cachetimetolive");

  private EndpointSettingsCheck() {}

  static void check(Environment environment) {
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      if (source instanceof IterableConfigurationPropertySource names) {
        names.filter(PREFIX::isAncestorOf).forEach(name -> check(name, source));
      }
    }
  }

  private static void check(ConfigurationPropertyName name, ConfigurationPropertySource source) {
    String setting = name.subName(PREFIX.getNumberOfElements()).toString();
    ConfigurationProperty property = source.getConfigurationProperty(name);
    if (property != null && !KNOWN.matcher(setting.replaceAll("\\p{Punct}", "")).matches()) {
      throw new InvalidSettingException(
          name.toString(),
          Objects.toString(property.getOrigin(), null),
          "The larder endpoint has no such setting.",
          "Use show-keys, show-values, roles, access or cache.time-to-live.");
    }
  }
}
