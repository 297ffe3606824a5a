package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;
import static dev.larder.spring.internal.settings.Setting.BOUNDS;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.PatternMatchUtils;

/**
 * The names under {@code larder.caches} in which a {@code *} stands for any text. No pattern ranks
 * above another: each field of a cache comes from whichever sets it, and they must agree.
 */
final class Patterns {

  /** One pattern, and what is given for it. */
  record Section(String pattern, Level level) {

    /** A pattern is matched as a name would be, and then contains all that that one matches. */
    boolean matches(String name) {
      return PatternMatchUtils.simpleMatch(pattern, name);
    }
  }

  /** The longest first, which is as a rule the narrowest. */
  private final List<Section> sections;

  Patterns(List<Section> sections) {
    Comparator<String> longestFirst = Comparator.comparing(text -> -text.replace("*", "").length());
    this.sections =
        sections.stream()
            .sorted(
                Comparator.comparing(
                    Section::pattern, longestFirst.thenComparing(Function.identity())))
            .toList();
  }

  static boolean hasWildcard(String name) {
    return name.indexOf('*') >= 0;
  }

  List<Section> sections() {
    return sections;
  }

  /** Returns the longest pattern that matches the name. */
  Optional<String> of(String name) {
    for (Section section : sections) {
      if (section.matches(name)) {
        return Optional.of(section.pattern);
      }
    }
    return Optional.empty();
  }

  /**
   * Returns what is given for a name itself, with what the patterns that match it add. Refuses
   * patterns that disagree about a field which the name leaves to them.
   *
   * @param subject names the cache or caches in a message
   */
  Level under(Level own, String name, String subject) {
    List<Section> matching = matching(own, name);
    for (int i = 0; i < matching.size(); i++) {
      for (Section other : matching.subList(0, i)) {
        Optional<Dispute> dispute = Dispute.between(other, matching.get(i));
        if (dispute.isPresent()) {
          throw dispute.get().about(subject);
        }
      }
    }
    return combine(own, matching);
  }

  /** As {@link #under}, but refuses nothing. */
  Level possiblyUnder(Level own, String name) {
    return combine(own, matching(own, name));
  }

  private List<Section> matching(Level own, String name) {
    return sections.stream()
        .filter(section -> section.matches(name))
        .map(section -> new Section(section.pattern, Inheritance.leftBy(own, section.level)))
        .toList();
  }

  private static Level combine(Level own, List<Section> matching) {
    Level all = own;
    for (Section section : matching) {
      all = all.over(section.level.without(all.fields()));
    }
    return all;
  }

  /**
   * Describes the patterns that disagree, and that a name could well match together: one with its
   * start and one with its end, as {@code acme:books} does {@code acme:*} and {@code *:books}.
   */
  List<String> likelyDisputes() {
    List<String> found = new ArrayList<>();
    for (int i = 0; i < sections.size(); i++) {
      Section second = sections.get(i);
      for (Section first : sections.subList(0, i)) {
        if (overlap(first.pattern, second.pattern)) {
          Dispute.between(first, second).ifPresent(dispute -> found.add(dispute.describe()));
        }
      }
    }
    return found;
  }

  private static boolean overlap(String first, String second) {
    String[] a = first.split("\\*", -1);
    String[] b = second.split("\\*", -1);
    return a.length == 2
        && b.length == 2
        && (a[0].startsWith(b[0]) || b[0].startsWith(a[0]))
        && (a[1].endsWith(b[1]) || b[1].endsWith(a[1]));
  }

  /** A field to which two patterns give different values. The three bounds are one field. */
  private record Dispute(Section first, Given one, Section second, Given other) {

    static Optional<Dispute> between(Section first, Section second) {
      for (Given one : first.level.values()) {
        for (Given other : second.level.values()) {
          boolean differ =
              one.setting().equals(other.setting())
                  ? !valuesOf(first, one).equals(valuesOf(second, other))
                  : BOUNDS.contains(one.setting()) && BOUNDS.contains(other.setting());
          if (differ) {
            return Optional.of(new Dispute(first, one, second, other));
          }
        }
      }
      return Optional.empty();
    }

    /** A list may stand in one property or in one for each element. */
    private static Set<?> valuesOf(Section section, Given given) {
      return section.level.values().stream()
          .filter(each -> each.setting().equals(given.setting()))
          .map(Given::value)
          .filter(Objects::nonNull)
          .flatMap(value -> value instanceof List<?> list ? list.stream() : Stream.of(value))
          .collect(Collectors.toSet());
    }

    String describe() {
      return "The patterns %s and %s disagree about %s"
          .formatted(
              quote(first.pattern),
              quote(second.pattern),
              one.setting().equals(other.setting()) ? one.setting().name() : "the bound");
    }

    InvalidSettingException about(String subject) {
      Property rival = one.property();
      return other
          .property()
          .invalid(
              "%s for %s: see also %s (%s)."
                  .formatted(describe(), subject, rival.key(), rival.origin()),
              "No pattern ranks above another. Give both one value, move one to larder.defaults,"
                  + " or set it under the cache's exact name.");
    }
  }
}
