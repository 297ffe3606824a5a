package dev.larder.spring.internal.settings;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is given for one cache, for the defaults, or for all caches.
 *
 * @param values those that take precedence first
 */
record Level(List<Given> values) {

  /** Refuses a setting to which one source gives two values, under two spellings. */
  Level checked() {
    for (Given given : values) {
      Given first =
          all(given.setting())
              .filter(other -> other.property().source().equals(given.property().source()))
              .findFirst()
              .orElse(given);
      if (!(given.value() instanceof List) && !Objects.equals(first.value(), given.value())) {
        throw given
            .property()
            .invalid(
                "The setting is given twice, also as " + first.property().key() + ".",
                "Keep one of the two.");
      }
    }
    return this;
  }

  /** Returns this level with another behind it. */
  Level over(Level inherited) {
    return new Level(Stream.concat(values.stream(), inherited.values.stream()).toList());
  }

  Level without(List<Setting<?>> settings) {
    return new Level(values.stream().filter(given -> !settings.contains(given.setting())).toList());
  }

  @Nullable Given find(Setting<?> setting) {
    return all(setting).findFirst().orElse(null);
  }

  private Stream<Given> all(Setting<?> setting) {
    return values.stream().filter(given -> given.setting().equals(setting));
  }

  boolean has(Setting<?> setting) {
    return find(setting) != null;
  }

  /** Returns the value, or null if it is not given or turned off. */
  <T> @Nullable T get(Setting<T> setting) {
    Given given = find(setting);
    return given == null ? null : valueOf(given, setting);
  }

  /** Returns a list's elements. As with any list in Boot, the first source gives all of it. */
  <T> List<T> getAll(Setting<List<T>> setting) {
    return all(setting)
        .filter(given -> given.property().source().equals(property(setting).source()))
        .flatMap(given -> Objects.requireNonNull(valueOf(given, setting)).stream())
        .toList();
  }

  @SuppressWarnings({"unchecked", "UnusedVariable"}) // The value came from this setting's parser.
  private static <T> @Nullable T valueOf(Given given, Setting<T> setting) {
    return (T) given.value();
  }

  <T> T get(Setting<T> setting, T fallback) {
    return Objects.requireNonNullElse(get(setting), fallback);
  }

  /** Returns the property that gave the setting its value. There must be one. */
  Property property(Setting<?> setting) {
    return Objects.requireNonNull(find(setting), setting.name()).property();
  }
}
