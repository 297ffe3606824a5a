package dev.larder.spring.internal.actuator;

import static java.util.Map.entry;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * The keys that would show under a text. Redis and other instances know a key by its type and
 * value, so this is how an instance that lacks {@code 7} can still name {@code 7L} to them.
 */
final class KeyGuesses {
  static final int MAX_GUESSES = 500;

  private static final int MAX_PARTS = 16;
  private static final String SEPARATOR = ", ";

  private static final List<Map.Entry<Class<?>, Function<String, Object>>> PARSERS =
      List.of(
          entry(String.class, text -> text),
          entry(Integer.class, Integer::valueOf),
          entry(Long.class, Long::valueOf),
          entry(UUID.class, UUID::fromString),
          entry(Boolean.class, Boolean::valueOf),
          entry(Double.class, Double::valueOf),
          entry(LocalDate.class, LocalDate::parse),
          entry(LocalDateTime.class, LocalDateTime::parse),
          entry(YearMonth.class, YearMonth::parse),
          entry(Instant.class, Instant::parse),
          entry(Short.class, Short::valueOf),
          entry(Byte.class, Byte::valueOf),
          entry(Float.class, Float::valueOf),
          entry(BigInteger.class, BigInteger::new),
          entry(BigDecimal.class, BigDecimal::new),
          entry(Character.class, text -> text.charAt(0)));

  /** Where the parts of a key have too many readings, these go, unless the cache has them. */
  private static final Set<Class<?>> RARE =
      Set.of(
          Short.class,
          Byte.class,
          Float.class,
          BigInteger.class,
          BigDecimal.class,
          Character.class);

  /** The text of a record, an array, a map or an object without {@code toString}. */
  private static final Pattern OBJECT = Pattern.compile("[\\[\\]{}]|\\w\\(.*\\)\\z|@[0-9a-f]+\\z");

  private static final Pattern CONSTANT = Pattern.compile("[A-Z][A-Z0-9_]*");

  private final Map<Class<?>, Function<String, Object>> parsers = new LinkedHashMap<>();
  private final Set<Class<?>> sampled = new HashSet<>();
  private final Set<Object> keys = new LinkedHashSet<>();
  private boolean doubtful;

  /** Guesses at the text, with the help of some of the cache's keys, which bring its enums. */
  KeyGuesses(String shown, Collection<Object> sample) {
    PARSERS.forEach(parser -> parsers.put(parser.getKey(), parser.getValue()));
    sample.forEach(key -> KeyParts.of(key).forEach(this::learnFrom));
    keys.add(shown);
    String text = EntryText.unspelt(shown);
    keys.addAll(readings(text, type -> true));
    if (!combine(text, "SimpleKey [", parts -> new SimpleKey(parts.toArray()))
        && !combine(text, "[", ArrayList::new)) {
      doubtful |= mayBeOfAnotherType(text);
    }
  }

  Set<Object> keys() {
    return keys;
  }

  /** Tells whether the text, or the cache's other keys, suggest a type that is not among these. */
  boolean isDoubtful() {
    return doubtful;
  }

  private void learnFrom(@Nullable Object part) {
    if (part instanceof Enum<?> constant) {
      Class<?> type = constant.getDeclaringClass();
      sampled.add(type);
      parsers.putIfAbsent(type, text -> constantOf(type, text));
    } else if (part != null) {
      sampled.add(part.getClass());
      doubtful |= !parsers.containsKey(part.getClass());
    }
  }

  private static Object constantOf(Class<?> type, String text) {
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> text.equals(constant.toString()))
        .findFirst()
        .orElseThrow();
  }

  /** An enum can only be learnt from a key that has it. */
  private boolean mayBeOfAnotherType(String text) {
    return text.length() > EntryText.MAX_LENGTH
        ? sampled.isEmpty()
        : OBJECT.matcher(text).find() || (sampled.isEmpty() && CONSTANT.matcher(text).matches());
  }

  /** Returns the single values of the wanted types that have exactly this text. */
  private List<Object> readings(String text, Predicate<Class<?>> wanted) {
    if (text.length() > EntryText.MAX_LENGTH) {
      return List.of(text);
    }
    List<Object> readings = new ArrayList<>();
    parsers.forEach(
        (type, parser) -> {
          try {
            Object value = wanted.test(type) ? parser.apply(text) : null;
            if (value != null && text.equals(value.toString())) {
              readings.add(value);
            }
          } catch (RuntimeException notOfThisType) {
            // Most texts are of few types.
          }
        });
    return readings;
  }

  /** Adds the keys of several parts, and returns false unless the text has this form. */
  private boolean combine(
      String text, String start, Function<List<@Nullable Object>, Object> make) {
    if (!text.startsWith(start) || !text.endsWith("]")) {
      return false;
    }
    String inside = text.substring(start.length(), text.length() - 1);
    List<String> words = List.of(inside.split(SEPARATOR, MAX_PARTS + 1));
    doubtful |= words.size() > MAX_PARTS || words.stream().anyMatch(this::mayBeOfAnotherType);
    List<List<@Nullable Object>> all = combinations(words, type -> true);
    if (all.size() > MAX_GUESSES) {
      all = combinations(words, type -> !RARE.contains(type) || sampled.contains(type));
      doubtful |= all.size() > MAX_GUESSES;
    }
    all.stream().limit(MAX_GUESSES).map(make).forEach(keys::add);
    if (inside.isEmpty()) {
      keys.add(make.apply(List.of()));
    }
    return true;
  }

  /** Returns the lists of parts that these words can be, or one more than the limit. */
  private List<List<@Nullable Object>> combinations(
      List<String> words, Predicate<Class<?>> wanted) {
    // By the number of words that they have used up.
    List<List<List<@Nullable Object>>> prefixes = new ArrayList<>(List.of(List.of(List.of())));
    for (int end = 1; end <= words.size(); end++) {
      List<@Nullable Object> single = new ArrayList<>(readings(words.get(end - 1), wanted));
      if (words.get(end - 1).equals("null")) {
        single.add(null);
      }
      List<List<@Nullable Object>> longer = new ArrayList<>();
      extend(prefixes.get(end - 1), single, longer);
      // A string may hold the separator.
      for (int start = end - 2; start >= 0; start--) {
        extend(
            prefixes.get(start),
            List.of(String.join(SEPARATOR, words.subList(start, end))),
            longer);
      }
      prefixes.add(longer);
    }
    return prefixes.get(words.size());
  }

  private static void extend(
      List<List<@Nullable Object>> prefixes,
      List<? extends @Nullable Object> parts,
      List<List<@Nullable Object>> longer) {
    for (List<@Nullable Object> prefix : prefixes) {
      for (Object part : parts) {
        if (longer.size() <= MAX_GUESSES) {
          List<@Nullable Object> list = new ArrayList<>(prefix);
          list.add(part);
          longer.add(list);
        }
      }
    }
  }
}
