package dev.larder.spring.internal.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * A property as its author wrote it. Boot's binder will not do for reading these: it drops some
 * cache names without a word, alters others, and takes a bare number for milliseconds.
 *
 * @param key its key in the source
 * @param path the parts of the key, any square brackets kept
 */
record Property(PropertySource<?> source, String key, List<String> path) {
  /** A name in square brackets, which may hold a pair of its own, or else up to the next dot. */
  private static final Pattern PART = Pattern.compile("\\[(?:[^\\[\\]]|\\[[^]]*])*+]|[^.\\[]+|\\[");

  /** What a byte-order mark, and UTF-16, leave in the keys of a file that is read as Latin-1. */
  private static final Pattern ENCODING_MARKS =
      Pattern.compile("^(\\uFEFF|\\xEF\\xBB\\xBF|\\xFF\\xFE|\\xFE\\xFF)|\\x00");

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");

  /** Returns the properties under a prefix, those that take precedence first. */
  static List<Property> under(ConfigurableEnvironment environment, String... prefix) {
    List<Property> found = new ArrayList<>();
    environment.getPropertySources().forEach(source -> collect(source, List.of(prefix), found));
    return found;
  }

  private static void collect(PropertySource<?> source, List<String> prefix, List<Property> found) {
    if (source instanceof CompositePropertySource composite) {
      composite.getPropertySources().forEach(part -> collect(part, prefix, found));
      return;
    }
    for (String key : keysOf(source)) {
      Property property = new Property(source, key, split(withoutPrefix(source, key, prefix)));
      if (property.startsWith(prefix) && source.getProperty(key) != null) {
        property.requireDecoded();
        found.add(property);
      }
    }
  }

  private static List<String> keysOf(PropertySource<?> source) {
    if (source instanceof EnumerablePropertySource<?> enumerable) {
      return List.of(enumerable.getPropertyNames());
    }
    // A source that cannot list its keys can still be asked for those without a cache name.
    boolean view = ConfigurationPropertySources.isAttachedConfigurationPropertySource(source);
    return view ? List.of() : Setting.fixedKeys();
  }

  /** Takes off what {@code SpringApplication.setEnvironmentPrefix} puts before each variable. */
  private static String withoutPrefix(PropertySource<?> source, String key, List<String> wanted) {
    int end = key.toLowerCase(Locale.ROOT).indexOf("_" + wanted.get(0) + "_");
    if (end < 0 || !(source instanceof SystemEnvironmentPropertySource)) {
      return key;
    }
    // Boot keeps the prefix to itself, but shows whether it knows the variable by the rest alone.
    String rest = key.substring(end + 1);
    ConfigurationPropertyName name =
        ConfigurationPropertyName.adapt(rest.toLowerCase(Locale.ROOT), '_');
    for (ConfigurationPropertySource view :
        ConfigurationPropertySources.from(List.<PropertySource<?>>of(source))) {
      ConfigurationProperty known = view.getConfigurationProperty(name);
      if (known != null && known.getValue().equals(source.getProperty(key))) {
        return rest;
      }
    }
    return key;
  }

  private static List<String> split(String key) {
    String text = ENCODING_MARKS.matcher(key).replaceAll("");
    if (isVariable(text)) {
      return List.of(text.split("_+"));
    }
    List<String> parts = new ArrayList<>();
    for (Matcher part = PART.matcher(text); part.find(); ) {
      parts.add(part.group());
    }
    return parts;
  }

  /** Returns the letters and digits of a name in lower case: what all its spellings share. */
  static String normalize(String name) {
    return PUNCTUATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  private static boolean isVariable(String key) {
    return key.indexOf('.') < 0 && key.indexOf('_') >= 0;
  }

  /** Tells whether this is written as an environment variable, which blurs case and separators. */
  boolean isVariable() {
    return isVariable(key);
  }

  /** Tells whether the source also holds what was never meant for Spring. */
  boolean isFromSystem() {
    return source instanceof SystemEnvironmentPropertySource
        || source.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME);
  }

  private void requireDecoded() {
    if (key.indexOf(0) >= 0) {
      throw new InvalidSettingException(
          String.join(".", path),
          origin(),
          "The file is in UTF-16, in which Boot cannot read properties.",
          "Save it as UTF-8 or ISO-8859-1.");
    }
  }

  private boolean startsWith(List<String> prefix) {
    if (path.size() < prefix.size()) {
      return false;
    }
    for (int i = 0; i < prefix.size(); i++) {
      if (!path.get(i).equalsIgnoreCase(prefix.get(i))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the path from this part on, run together and normalized. */
  String tail(int from) {
    return normalize(String.join("", path.subList(from, path.size())));
  }

  /** Returns the value with its placeholders resolved and no space around it. */
  String text(ConfigurableEnvironment environment) {
    try {
      String value = String.valueOf(source.getProperty(key));
      return environment.resolveRequiredPlaceholders(value).replace('\u00A0', ' ').strip();
    } catch (IllegalArgumentException e) {
      throw invalid(
          "The value has a placeholder that cannot be resolved.",
          "Define what it refers to, or give it a fallback as in ${NAME:fallback}.");
    }
  }

  InvalidSettingException invalid(String problem, String fix) {
    return new InvalidSettingException(key, origin(), problem, fix);
  }

  String origin() {
    return PropertySourceOrigin.get(source, key).toString();
  }
}
