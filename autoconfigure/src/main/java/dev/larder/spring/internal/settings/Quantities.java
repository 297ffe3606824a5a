package dev.larder.spring.internal.settings;

import dev.larder.spring.internal.settings.Values.Refused;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.util.unit.DataSize;

/**
 * Reads a number with its unit: a count, a size or a duration.
 *
 * <p>A comma or a point separates thousands in one country and decimals in the next. Mostly the
 * digits show which is meant, as in {@code 1,5GB} or {@code 1.000.000}. Where they do not, the
 * value is refused.
 */
final class Quantities {
  static final String SIZE =
      "Write a number and B, KB, MB, GB or TB, as in 64MB or 1.5GB, or a percentage of the heap.";
  private static final String DURATION =
      "Write a number and ms, s, m, h, d or w, as in 30s, 1.5h or 1h30m, or ISO-8601, as in PT10M.";
  private static final int MAX_LENGTH = 100;

  /** A number and its unit. YAML turns large numbers with a point into the form {@code 1.0E7}. */
  private static final Pattern TERM =
      Pattern.compile("([0-9.,]*[0-9](?:e\\+?[0-9]{1,2})?)(\\p{L}*)");

  private static final Pattern DECIMAL = Pattern.compile("([0-9]*[.,])?[0-9]+(e.*)?");
  private static final Pattern COMMA_GROUPS =
      Pattern.compile("[1-9][0-9]{0,2}(,[0-9]{2,3})*,[0-9]{3}(\\.[0-9]+)?");
  private static final Pattern POINT_GROUPS =
      Pattern.compile("[1-9][0-9]{0,2}(\\.[0-9]{3})+(,[0-9]+)?");

  private static final Map<String, Long> MULTIPLES =
      units(Map.of("k", 1_000L, "m million", 1_000_000L));
  private static final Map<String, Long> BYTES =
      units(
          Map.of(
              "b byte bytes", 1L,
              "k kb ki kib kilobyte kilobytes", 1L << 10,
              "m mb mi mib megabyte megabytes", 1L << 20,
              "g gb gi gib gigabyte gigabytes", 1L << 30,
              "t tb ti tib terabyte terabytes", 1L << 40));
  private static final Map<String, Long> NANOS =
      units(
          Map.of(
              "ns nanos nanosecond nanoseconds", 1L,
              "us \u00b5s \u03bcs micros microsecond microseconds", 1_000L,
              "ms msec millis millisecond milliseconds", 1_000_000L,
              "s sec secs second seconds", Duration.ofSeconds(1).toNanos(),
              "m min mins minute minutes", Duration.ofMinutes(1).toNanos(),
              "h hr hrs hour hours", Duration.ofHours(1).toNanos(),
              "d day days", Duration.ofDays(1).toNanos(),
              "w wk week weeks", Duration.ofDays(7).toNanos()));

  private Quantities() {}

  private static Map<String, Long> units(Map<String, Long> bySpellings) {
    Map<String, Long> units = new HashMap<>();
    bySpellings.forEach(
        (spellings, factor) ->
            Pattern.compile(" ")
                .splitAsStream(spellings)
                .forEach(spelling -> units.put(spelling, factor)));
    return Map.copyOf(units);
  }

  /** Reads {@code 10000}, {@code 10,000} or {@code 10k}. */
  static long count(String text, String fix) {
    String value = compact(text);
    Matcher term = TERM.matcher(unsigned(value));
    Long multiple = term.matches() ? MULTIPLES.get(term.group(2)) : null;
    if (!term.matches() || (multiple == null && !term.group(2).isEmpty())) {
      throw new Refused("is not a whole number", fix);
    }
    String digits = term.group(1);
    if (multiple == null && digits.matches("[0-9]{1,3}\\.[0-9]+")) {
      // YAML has already made 10.0 of 10.000, so not even that can be taken for ten.
      throw new Refused("is ambiguous, because a point may separate thousands or decimals", fix);
    }
    BigDecimal count =
        multiple == null && COMMA_GROUPS.matcher(digits).matches()
            ? new BigDecimal(digits.replace(",", ""))
            : number(digits, fix).multiply(BigDecimal.valueOf(multiple == null ? 1 : multiple));
    if (count.stripTrailingZeros().scale() > 0) {
      throw new Refused("is not a whole number", fix);
    }
    return exact(signed(value, count), fix);
  }

  /** Reads {@code 64MB}, {@code 1.5g} or {@code 512Mi}, all in powers of 1,024. */
  static DataSize size(String text) {
    return DataSize.ofBytes(exact(sum(compact(text), BYTES, "a size", SIZE), SIZE));
  }

  /** Reads {@code 10m}, {@code 1.5 hours}, {@code 1h 30m} or {@code PT10M}. */
  static Duration duration(String text) {
    String value = compact(text.replaceAll("(?i)(?<=\\p{L})(,?\\h+and\\h|,\\h)", ""));
    if (unsigned(value).startsWith("p")) {
      try {
        return Duration.parse(value);
      } catch (DateTimeParseException e) {
        throw new Refused("is not a duration", DURATION);
      }
    }
    BigInteger[] seconds =
        sum(value, NANOS, "a duration", DURATION).divideAndRemainder(BigInteger.TEN.pow(9));
    return Duration.ofSeconds(exact(seconds[0], DURATION), seconds[1].longValue());
  }

  /** Adds up terms such as {@code 1h30m}, in the smallest unit. */
  private static BigInteger sum(String value, Map<String, Long> units, String kind, String fix) {
    if (value.equals("0")) {
      return BigInteger.ZERO;
    }
    String terms = unsigned(value);
    Matcher term = TERM.matcher(terms);
    BigDecimal sum = BigDecimal.ZERO;
    long previous = Long.MAX_VALUE;
    do {
      if (!term.lookingAt()) {
        throw new Refused("is not " + kind, fix);
      }
      if (term.group(2).isEmpty()) {
        throw new Refused(term.end() == terms.length() ? "has no unit" : "is not " + kind, fix);
      }
      Long factor = units.get(term.group(2));
      // Units must shrink, or the months of "1m 15d" would pass for minutes.
      if (factor == null || factor >= previous) {
        throw new Refused("is not " + kind, fix);
      }
      sum = sum.add(number(term.group(1), fix).multiply(BigDecimal.valueOf(factor)));
      previous = factor;
      term.region(term.end(), terms.length());
    } while (term.regionStart() < terms.length());
    return signed(value, sum);
  }

  private static BigDecimal number(String digits, String fix) {
    boolean decimal = DECIMAL.matcher(digits).matches();
    String ungrouped =
        COMMA_GROUPS.matcher(digits).matches()
            ? digits.replace(",", "")
            : POINT_GROUPS.matcher(digits).matches() ? digits.replace(".", "") : null;
    if (decimal && ungrouped != null) {
      throw new Refused(
          "is ambiguous, because "
              + digits
              + " is "
              + ungrouped
              + " in some countries and a fraction in others",
          "Leave the separator out, or write a fraction with other than three decimals.");
    }
    if (!decimal && ungrouped == null) {
      throw new Refused("is not a number", fix);
    }
    return new BigDecimal((ungrouped == null ? digits : ungrouped).replace(',', '.'));
  }

  /** Returns the text in lower case, without what only makes it easier to read. */
  static String compact(String text) {
    String value = Values.bare(text).replaceAll("[_'\u2019\\h]", "").replace('\u2212', '-');
    if (value.length() > MAX_LENGTH) {
      throw new Refused("is too long", "Write it in at most " + MAX_LENGTH + " characters.");
    }
    return value.toLowerCase(Locale.ROOT);
  }

  private static String unsigned(String value) {
    return value.replaceFirst("^[-+]", "");
  }

  private static BigInteger signed(String value, BigDecimal amount) {
    return (value.startsWith("-") ? amount.negate() : amount).toBigInteger();
  }

  private static long exact(BigInteger amount, String fix) {
    if (amount.bitLength() >= Long.SIZE) {
      throw new Refused("is too large", fix);
    }
    return amount.longValue();
  }
}
