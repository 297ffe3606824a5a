package dev.larder.spring.internal.settings;

import static java.util.regex.Matcher.quoteReplacement;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.text.Normalizer.Form;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** Reads values as people type them, and refuses the forms that could mean two things. */
final class Values {
  private static final String SHARE =
      "Write a share from 0 to 1, as in 0.1, or a percentage, as in 10%.";
  private static final String IDENTIFIER =
      "\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*";
  private static final String QUALIFIED_NAME = IDENTIFIER + "(\\." + IDENTIFIER + ")*";

  private static final Pattern FULL_WIDTH = Pattern.compile("[\\uFF01-\\uFF5E]+");

  private Values() {}

  /** Says what is wrong with a value, as the end of a sentence that begins with it. */
  static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1;

    final String problem;
    final String fix;

    Refused(String problem, String fix) {
      super(problem);
      this.problem = problem;
      this.fix = fix;
    }
  }

  /** Returns a parser that also takes {@code none}, for null. */
  static <T> Function<String, @Nullable T> orNone(Function<String, T> parser) {
    return text -> bare(text).equalsIgnoreCase("none") ? null : parser.apply(text);
  }

  /** Returns a parser that also takes the words for "off", for null. YAML makes false of off. */
  static <T> Function<String, @Nullable T> orOff(Function<String, T> parser) {
    return text -> isOff(text) ? null : parser.apply(text);
  }

  private static boolean isOff(String text) {
    return bare(text).matches("(?i)none|never|off|no|false");
  }

  /**
   * Takes off a comment and quotes, which a properties file or a variable leaves in the value, and
   * turns the full-width characters of East Asian keyboards into ASCII.
   */
  static String bare(String text) {
    String ascii =
        FULL_WIDTH
            .matcher(text)
            .replaceAll(wide -> quoteReplacement(Normalizer.normalize(wide.group(), Form.NFKC)));
    return ascii.replaceFirst("\\h#.*", "").strip().replaceFirst("^([\"'])(.*)\\1$", "$2");
  }

  static boolean flag(String text) {
    return switch (bare(text).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw new Refused("is neither true nor false", "Write true or false.");
    };
  }

  static long bound(String text) {
    return bare(text).matches("(?i)none|unbounded|unlimited")
        ? -1
        : whole(
            text,
            -1,
            Long.MAX_VALUE,
            "Write a whole number, as in 10000 or 10k, or -1 for no bound.");
  }

  static int count(String text) {
    return (int) whole(text, 0, Integer.MAX_VALUE, "Write a whole number, 0 or more.");
  }

  private static long whole(String text, long min, long max, String fix) {
    long value = Quantities.count(text, fix);
    if (value < min || value > max) {
      throw new Refused("is out of range", fix);
    }
    return value;
  }

  static double share(String text) {
    String number = Quantities.compact(text).replace(',', '.');
    if (!number.matches("-?[0-9]*\\.?[0-9]+(e-?[0-9]+)?%?")) {
      throw new Refused("is not a number", SHARE);
    }
    double share = Double.parseDouble(number.replace("%", "")) / (number.endsWith("%") ? 100 : 1);
    if (share < 0 || share > 1) {
      throw new Refused("is out of range", SHARE);
    }
    return share;
  }

  static Duration window(String text) {
    Duration duration = Quantities.duration(text);
    if (duration.isNegative()) {
      throw new Refused("is negative", "Write a duration such as 30s, or none to turn it off.");
    }
    return duration;
  }

  static Duration period(String text) {
    Duration duration = Quantities.duration(text);
    if (duration.compareTo(Duration.ofMillis(1)) < 0 || duration.toDays() > 36_500) {
      throw new Refused("is out of range", "Write a duration from 1ms to 36500d.");
    }
    return duration;
  }

  /** Reads a size, or a percentage of the maximum heap. */
  static DataSize size(String text) {
    if (Quantities.compact(text).endsWith("%")) {
      try {
        return DataSize.ofBytes(partOfHeap(share(text)));
      } catch (Refused e) {
        throw new Refused(e.problem, "Write a percentage of the maximum heap, from 0% to 100%.");
      }
    }
    if (Quantities.compact(text).matches("-.*|none|unbounded|unlimited")) {
      throw new Refused(
          "is negative or sets no bound", Quantities.SIZE + " For no bound write max-entries: -1.");
    }
    return Quantities.size(text);
  }

  /** As {@link #size}, for one that is no bound, and so cannot be lifted by another setting. */
  static DataSize portion(String text) {
    if (Quantities.compact(text).matches("-.*[^%]|unbounded|unlimited")) {
      throw new Refused("is negative or has no limit", Quantities.SIZE);
    }
    return size(text);
  }

  static DataSize budget(String text) {
    DataSize size = portion(text);
    if (size.toBytes() == 0) {
      throw new Refused("leaves no room for anything", Quantities.SIZE + " Or write none.");
    }
    return size;
  }

  static long partOfHeap(double share) {
    return (long) (share * (double) Runtime.getRuntime().maxMemory());
  }

  static ClusterMode cluster(String text) {
    return bare(text).matches("(?i)off|no|false")
        ? ClusterMode.NONE
        : oneOf(ClusterMode.class).apply(text);
  }

  static <E extends Enum<E>> Function<String, E> oneOf(Class<E> type) {
    return text -> {
      for (E constant : type.getEnumConstants()) {
        if (Property.normalize(constant.name()).equals(Property.normalize(bare(text)))) {
          return constant;
        }
      }
      String choices =
          Arrays.stream(type.getEnumConstants())
              .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
              .collect(Collectors.joining(", "));
      throw new Refused("is not one of the choices", "Write one of " + choices + ".");
    };
  }

  static String beanName(String text) {
    if (text.isEmpty()) {
      throw new Refused("is empty", "Write the name of a bean, or none.");
    }
    return text;
  }

  /** An empty value counts as unset, as from <code>${CACHE_DIR:}</code>. */
  static @Nullable Path directory(String text) {
    try {
      return text.isEmpty() ? null : Path.of(text);
    } catch (InvalidPathException e) {
      throw new Refused("is not a path", "Write the path of a directory, with / as the separator.");
    }
  }

  /** Reads names with commas between, also in the brackets that only YAML would take off. */
  static List<String> classNames(String text) {
    String names = bare(text).replaceFirst("^\\[(.*)]$", "$1");
    return names.isBlank() || isOff(names)
        ? List.of()
        : Arrays.stream(names.split(",")).map(Values::className).toList();
  }

  private static String className(String text) {
    String name = bare(text).replaceFirst("\\.class$", "");
    if (!name.matches(QUALIFIED_NAME)) {
      throw new Refused(
          "is not a list of classes",
          "Write full class names with commas between, as in java.util.NoSuchElementException.");
    }
    return name;
  }

  static List<String> packages(String text) {
    return text.isEmpty()
        ? List.of()
        : Arrays.stream(text.split(",")).map(String::strip).map(Values::packageName).toList();
  }

  private static String packageName(String text) {
    String name = text.replaceFirst("\\.\\*{0,2}$", "");
    if (!name.matches(QUALIFIED_NAME)) {
      throw new Refused(
          "is not a list of packages",
          "Write package names, as in com.acme.model. Each includes its subpackages.");
    }
    if ((name + ".").startsWith("java.")) {
      throw new Refused(
          "names a package of the JDK",
          "Remove it. The JDK's value types are always allowed, and its other classes cannot be stored.");
    }
    return name;
  }
}
