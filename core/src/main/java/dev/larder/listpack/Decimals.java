package dev.larder.listpack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as text, which is how a listpack holds those that it has no encoding for. */
final class Decimals {
  static final int FIXED_FLOAT_WIDTH = 18;
  static final int FIXED_DOUBLE_WIDTH = 26;

  /** Longer text is no number, so that a read takes constant time. */
  private static final int MAX_LENGTH = 128;

  private static final int MAX_LONG_LENGTH = 20;
  private static final Pattern INTEGER = Pattern.compile("[+-]?[0-9]+");
  private static final Pattern FINITE =
      Pattern.compile("[+-]?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
  private static final Pattern NOT_FINITE = Pattern.compile("[+-]?0*(inf|nan)");

  private Decimals() {}

  /** Returns the long that prints as exactly these bytes, if there is one. */
  static @Nullable Long canonicalLong(byte[] text) {
    if (text.length == 0 || text.length > MAX_LONG_LENGTH) {
      return null;
    }
    for (int i = 0; i < text.length; i++) {
      boolean sign = i == 0 && text[i] == '-' && text.length > 1;
      if (!sign && (text[i] < '0' || text[i] > '9')) {
        return null;
      }
    }
    String digits = new String(text, ISO_8859_1);
    long value = new BigInteger(digits).longValue();
    return Long.toString(value).equals(digits) ? value : null;
  }

  static @Nullable BigInteger parseInteger(byte[] text) {
    String digits = shortText(text);
    return INTEGER.matcher(digits).matches() ? new BigInteger(digits) : null;
  }

  /** Returns the nearest float or double, or null if the text is no number or overflows it. */
  static @Nullable Double parseFloating(byte[] text, boolean single) {
    String digits = shortText(text);
    if (FINITE.matcher(digits).matches()) {
      double value = single ? Float.parseFloat(digits) : Double.parseDouble(digits);
      return Double.isFinite(value) ? value : null;
    } else if (!NOT_FINITE.matcher(digits).matches()) {
      return null;
    } else if (digits.endsWith("nan")) {
      return Double.NaN;
    }
    return digits.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
  }

  private static String shortText(byte[] text) {
    return text.length > MAX_LENGTH ? "" : new String(text, ISO_8859_1);
  }

  /** Respells Java's text for a float or double as Redis does where it is not finite. */
  static String floating(String javaText) {
    return javaText.replace("Infinity", "inf").replace("NaN", "nan");
  }

  /** Returns a sign, zeros, then the number. */
  static byte[] pad(String number, int width) {
    boolean negative = number.startsWith("-");
    String digits = negative ? number.substring(1) : number;
    String zeros = "0".repeat(width - 1 - digits.length());
    return ((negative ? "-" : "+") + zeros + digits).getBytes(ISO_8859_1);
  }
}
