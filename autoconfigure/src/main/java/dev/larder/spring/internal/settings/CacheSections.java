package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What stands under {@code larder.caches}, and which cache each line of it means.
 *
 * <p>A name in square brackets, or one that is exactly a known cache's, means that cache alone. Any
 * other also means the cache whose name has the same letters and digits, so that {@code
 * LARDER_CACHES_USERPROFILES_TTL} overrides a file's {@code userProfiles.ttl}.
 *
 * @param lines those that take precedence first
 */
record CacheSections(List<Line> lines) {

  /**
   * One setting of one cache.
   *
   * @param name the cache's name as it is written, without brackets
   */
  record Line(String name, boolean bracketed, Given given) {

    /** Tells whether the name could be a cache's own. A variable cannot spell most names. */
    boolean isLiteral() {
      return !given.property().isVariable();
    }

    boolean means(String cache, Set<String> known) {
      if (isLiteral() && name.equals(cache)) {
        return true;
      }
      boolean exact = bracketed || (isLiteral() && known.contains(name));
      String normal = Property.normalize(name);
      return !exact && !normal.isEmpty() && normal.equals(Property.normalize(cache));
    }
  }

  /** Returns what is given for this cache, when the application is known to have those others. */
  Level of(String cache, Set<String> known) {
    List<Line> own = lines.stream().filter(line -> line.means(cache, known)).toList();
    for (Line line : own) {
      requireOneCache(line, known);
      requireOneSpelling(line, own);
    }
    return new Level(own.stream().map(Line::given).toList()).checked();
  }

  /** Returns what is given for this cache if every name that is written turns out to be one. */
  Level possiblyOf(String cache) {
    Set<String> written = names(Line::isLiteral);
    return new Level(
        lines.stream().filter(line -> line.means(cache, written)).map(Line::given).toList());
  }

  /** Returns the lines that mean none of these caches, but for variables that override a line. */
  List<Line> meaningNoneOf(Set<String> known) {
    Set<String> written = names(Line::isLiteral);
    return lines.stream()
        .filter(line -> known.stream().noneMatch(cache -> line.means(cache, known)))
        .filter(
            line ->
                line.isLiteral() || written.stream().noneMatch(cache -> line.means(cache, known)))
        .toList();
  }

  private Set<String> names(Predicate<Line> test) {
    return lines.stream().filter(test).map(Line::name).collect(Collectors.toSet());
  }

  private void requireOneCache(Line line, Set<String> known) {
    List<String> meant =
        Stream.concat(known.stream(), names(Line::bracketed).stream())
            .filter(cache -> line.means(cache, known))
            .distinct()
            .sorted()
            .toList();
    if (meant.size() > 1) {
      throw line.given()
          .property()
          .invalid(
              "The cache name "
                  + quote(line.name())
                  + " is ambiguous: it could mean "
                  + quote(meant.get(0))
                  + " or "
                  + quote(meant.get(1))
                  + ".",
              "Write the exact name. A variable cannot, so use SPRING_APPLICATION_JSON in its place,"
                  + " or rename one of the caches.");
    }
  }

  /** Between sources a second spelling is an override. Within one it may be a second cache. */
  private static void requireOneSpelling(Line line, List<Line> own) {
    Property property = line.given().property();
    for (Line other : own) {
      if (line.isLiteral()
          && other.isLiteral()
          && !line.name().equals(other.name())
          && property.source().equals(other.given().property().source())) {
        throw property.invalid(
            "The cache names "
                + quote(line.name())
                + " and "
                + quote(other.name())
                + " are ambiguous: they differ only in case or punctuation.",
            "For one cache use one spelling. For two, put each name in square brackets, as in "
                + quote("[" + line.name() + "]")
                + ".");
      }
    }
  }
}
