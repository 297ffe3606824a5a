package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.larder.spring.internal.settings.Patterns.Section;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What stands under {@code larder.caches}, and which cache each line of it means.
 *
 * <p>A name in square brackets, or one that is exactly a known cache's, means that cache alone. Any
 * other also means the cache whose name has the same letters and digits, so that {@code
 * LARDER_CACHES_USERPROFILES_TTL} overrides a file's {@code userProfiles.ttl}.
 *
 * <p>A name with a {@code *} is one of the {@link Patterns}, unless a known cache has that very
 * name. A variable overrides it by spelling the sign out, as in {@code STAR_BOOKS}.
 */
final class CacheSections {
  private final List<Line> lines;

  /** By normalized name. A line can only mean a cache whose name has the same normal form. */
  private final Map<String, List<Line>> alike;

  /** Takes the lines, those that take precedence first. */
  CacheSections(List<Line> lines) {
    this.lines = List.copyOf(lines);
    this.alike = lines.stream().collect(groupingBy(line -> Property.normalize(line.name())));
  }

  /** The caches that the application is known to have, by normalized name. */
  record Known(Map<String, Set<String>> alike) {

    static Known of(Collection<String> names) {
      return new Known(names.stream().collect(groupingBy(Property::normalize, toSet())));
    }

    /** Returns those that have the same letters and digits as this name. */
    Set<String> like(String name) {
      return alike.getOrDefault(Property.normalize(name), Set.of());
    }

    boolean has(String name) {
      return like(name).contains(name);
    }

    List<String> names() {
      return alike.values().stream().flatMap(Set::stream).sorted().toList();
    }
  }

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

    boolean isPattern(Set<String> known) {
      return isLiteral() && Patterns.hasWildcard(name) && !known.contains(name);
    }

    /** Tells whether this is a variable that spells the pattern. */
    boolean overrides(String pattern) {
      return !isLiteral() && spelledOut(name).equals(spelledOut(pattern));
    }

    private static String spelledOut(String name) {
      return Property.normalize(name.replace("*", "star"));
    }

    /** Tells whether this names the cache itself, which a pattern does only for its own text. */
    boolean means(String cache, Set<String> known) {
      if (isLiteral() && name.equals(cache)) {
        return true;
      }
      if (isPattern(known) && !Patterns.hasWildcard(cache)) {
        return false;
      }
      boolean exact = bracketed || (isLiteral() && known.contains(name));
      String normal = Property.normalize(name);
      return !exact && !normal.isEmpty() && normal.equals(Property.normalize(cache));
    }
  }

  /** Returns each name that is written and is no pattern, once. */
  List<String> names(Known known) {
    return linesOfCaches(known).map(Line::name).distinct().toList();
  }

  Patterns patterns(Known known) {
    return new Patterns(patternNames(known).stream().map(name -> section(name, known)).toList());
  }

  private List<String> patternNames(Known known) {
    return lines.stream()
        .filter(line -> line.isPattern(known.like(line.name())))
        .map(Line::name)
        .distinct()
        .toList();
  }

  private Section section(String pattern, Known known) {
    List<Given> given = new ArrayList<>();
    for (Line line : lines) {
      if (line.overrides(pattern)) {
        requireOnePattern(line, known);
        given.add(line.given());
      } else if (line.isLiteral() && line.name().equals(pattern)) {
        given.add(line.given());
      }
    }
    return new Section(pattern, new Level(given).checked());
  }

  private Stream<Line> linesOfCaches(Known known) {
    List<String> patterns = patternNames(known);
    return lines.stream()
        .filter(line -> !line.isPattern(known.like(line.name())))
        .filter(line -> patterns.stream().noneMatch(line::overrides));
  }

  /** Returns what is given for this cache, when the application is known to have those others. */
  Level of(String cache, Known known) {
    Set<String> rivals = known.like(cache);
    List<Line> own = linesLike(cache).filter(line -> line.means(cache, rivals)).toList();
    for (Line line : own) {
      requireOneCache(line, rivals);
      requireOneSpelling(line, own);
    }
    return new Level(own.stream().map(Line::given).toList()).checked();
  }

  /**
   * Returns what is given for this cache if every name that is written turns out to be one. It
   * refuses nothing, since another spelling may yet prove to override a line.
   */
  Level possiblyOf(String cache) {
    Set<String> written = namesLike(cache, Line::isLiteral);
    return new Level(
            linesLike(cache)
                .filter(line -> line.means(cache, written))
                .map(Line::given)
                .filter(Given::isReadable)
                .toList())
        .withTopBound();
  }

  /** Returns the lines that mean none of these caches, but for variables that override a line. */
  List<Line> meaningNoneOf(Known known) {
    return linesOfCaches(known).filter(line -> meansNoneOf(line, known.like(line.name()))).toList();
  }

  private boolean meansNoneOf(Line line, Set<String> known) {
    Set<String> overridden = line.isLiteral() ? Set.of() : namesLike(line.name(), Line::isLiteral);
    return Stream.concat(known.stream(), overridden.stream())
        .noneMatch(cache -> line.means(cache, known));
  }

  private Stream<Line> linesLike(String name) {
    return alike.getOrDefault(Property.normalize(name), List.of()).stream();
  }

  private Set<String> namesLike(String name, Predicate<Line> test) {
    return linesLike(name)
        .filter(test.and(line -> !line.isPattern(Set.of())))
        .map(Line::name)
        .collect(toSet());
  }

  private void requireOneCache(Line line, Set<String> known) {
    requireOneMeaning(
        line,
        Stream.concat(known.stream(), namesLike(line.name(), Line::bracketed).stream())
            .filter(cache -> line.means(cache, known)));
  }

  private void requireOnePattern(Line variable, Known known) {
    requireOneMeaning(
        variable,
        Stream.concat(
            patternNames(known).stream().filter(variable::overrides),
            known.like(variable.name()).stream()));
  }

  private static void requireOneMeaning(Line line, Stream<String> meanings) {
    List<String> meant = meanings.distinct().sorted().toList();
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
          && line.given().sharesSourceWith(other.given())) {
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
