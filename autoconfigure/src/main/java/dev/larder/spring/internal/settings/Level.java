package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Setting.BOUNDS;
import static dev.larder.spring.internal.settings.Setting.MAX_ENTRIES;
import static dev.larder.spring.internal.settings.Setting.MAX_MEMORY;
import static dev.larder.spring.internal.settings.Setting.MAX_WEIGHT;
import static dev.larder.spring.internal.settings.Setting.WEIGHER;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is given for one cache, for the defaults, or for all caches.
 *
 * @param values those that take precedence first
 */
record Level(List<Given> values) {
  static final Level EMPTY = new Level(List.of());

  /**
   * Returns the values that are not overridden. Refuses those that are unreadable, and a setting to
   * which one source gives two values, under two spellings.
   */
  Level checked() {
    Level bounded = withTopBound();
    List<Given> winners = new ArrayList<>();
    for (Given given : bounded.values) {
      Given first = bounded.all(given.setting()).findFirst().orElse(given);
      if (given.sharesSourceWith(first)) {
        if (!(given.value() instanceof List) && !Objects.equals(first.value(), given.value())) {
          throw given
              .property()
              .invalid(
                  "The setting is given twice, also as " + first.property().key() + ".",
                  "Keep one of the two.");
        }
        winners.add(given);
      }
    }
    return new Level(winners);
  }

  /**
   * Returns this level without the bounds that a higher source's bound displaces, and without a
   * weigher that was written for one of them and does not suit the winner.
   */
  Level withTopBound() {
    List<Given> bounds = values.stream().filter(given -> BOUNDS.contains(given.setting())).toList();
    if (bounds.isEmpty()) {
      return this;
    }
    Given top = bounds.get(0);
    List<Setting<?>> displaced = new ArrayList<>(BOUNDS);
    if (isWeigherUnsuited(top.setting())) {
      displaced.add(WEIGHER);
    }
    int rank = values.indexOf(top);
    List<Given> kept = new ArrayList<>(values);
    kept.subList(rank, kept.size())
        .removeIf(given -> displaced.contains(given.setting()) && !given.sharesSourceWith(top));
    return new Level(kept);
  }

  /** A count needs no weigher, and one that was written for max-weight does not count bytes. */
  private boolean isWeigherUnsuited(Setting<?> bound) {
    return bound.equals(MAX_ENTRIES)
        ? has(MAX_WEIGHT) || has(MAX_MEMORY)
        : bound.equals(MAX_MEMORY) && has(MAX_WEIGHT);
  }

  /** Returns this level with another behind it. */
  Level over(Level inherited) {
    return new Level(Stream.concat(values.stream(), inherited.values.stream()).toList());
  }

  Level only(Setting<?> setting) {
    return new Level(all(setting).toList());
  }

  Level without(List<Setting<?>> settings) {
    return new Level(values.stream().filter(given -> !settings.contains(given.setting())).toList());
  }

  /** Returns the settings that are given, where one bound stands for all three. */
  List<Setting<?>> fields() {
    List<Setting<?>> fields = new ArrayList<>();
    values.forEach(given -> fields.add(given.setting()));
    if (BOUNDS.stream().anyMatch(this::has)) {
      fields.addAll(BOUNDS);
    }
    return fields;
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
    return getAll(setting, (element, property) -> element);
  }

  /** As {@link #getAll(Setting)}, with each element converted by what knows its property. */
  <T, R> List<R> getAll(Setting<List<T>> setting, BiFunction<T, Property, R> converter) {
    return all(setting)
        .filter(given -> given.property().source().equals(property(setting).source()))
        .flatMap(
            given ->
                Objects.requireNonNull(valueOf(given, setting)).stream()
                    .map(element -> converter.apply(element, given.property())))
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
