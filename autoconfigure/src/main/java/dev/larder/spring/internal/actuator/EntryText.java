package dev.larder.spring.internal.actuator;

import java.lang.reflect.Array;
import java.util.HexFormat;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** Turns keys and values into short, printable text, whatever their {@code toString} does. */
final class EntryText {
  static final int MAX_LENGTH = 200;

  private static final Pattern SPELT = Pattern.compile("\\\\u([0-9a-f]{4})");

  private final Supplier<SecretKey> salt = SingletonSupplier.of(Fingerprints::newSalt);

  /**
   * Returns what gives the text under which a key or a tag shows, for use on one thread. Text that
   * does not say all of a key ends in its fingerprint, so that evicting it spares keys that only
   * look alike.
   */
  Function<Object, String> keys(Visibility visibility) {
    Fingerprints fingerprints = fingerprints();
    return key -> {
      String text = textOf(key);
      String shown = shown(key, text);
      if (!visibility.keys()) {
        return fingerprints.of(key, shown);
      }
      boolean whole = text != null && text.length() <= MAX_LENGTH;
      return whole ? shown : shown + " " + fingerprints.of(key, shown);
    };
  }

  /** Returns what makes and reads fingerprints, for use on one thread. */
  Fingerprints fingerprints() {
    return new Fingerprints(salt.get());
  }

  /** Returns the text with each character that was spelt out as that character again. */
  static String unspelt(String shown) {
    return SPELT
        .matcher(shown)
        .replaceAll(
            found -> {
              char unit = (char) HexFormat.fromHexDigits(found.group(1));
              return Matcher.quoteReplacement(isPrintable(unit) ? found.group() : "" + unit);
            });
  }

  /** Tells whether what shows under this text may have been cut, or had characters spelt out. */
  static boolean mayBeAltered(String shown) {
    return shown.contains("…") || shown.contains("\\u");
  }

  /** Returns the text under which a value shows. */
  static String value(@Nullable Object value) {
    return value == null ? "null" : shown(value, textOf(value));
  }

  private static @Nullable String textOf(Object object) {
    if (object.getClass().isArray()) {
      String elementType = object.getClass().getComponentType().getSimpleName();
      return elementType + "[" + Array.getLength(object) + "]";
    }
    try {
      return object.toString();
    } catch (Throwable failure) {
      // Errors too: a cycle overflows the stack, and a vast collection outgrows a string.
      return null;
    }
  }

  private static String shown(Object object, @Nullable String text) {
    if (text == null) {
      return "(" + object.getClass().getName() + ": toString failed)";
    }
    StringBuilder shown = new StringBuilder();
    int index = 0;
    while (index < Math.min(text.length(), MAX_LENGTH)) {
      int codePoint = text.codePointAt(index);
      if (isPrintable(codePoint)) {
        shown.appendCodePoint(codePoint);
      } else {
        shown.append("\\u").append(HexFormat.of().toHexDigits((char) codePoint));
      }
      index += Character.charCount(codePoint);
    }
    return (index < text.length() ? shown.append('…') : shown).toString();
  }

  /** Half a surrogate pair has no UTF-8 form, so it could be neither sent nor sent back. */
  private static boolean isPrintable(int codePoint) {
    int type = Character.getType(codePoint);
    return type != Character.CONTROL && type != Character.SURROGATE;
  }
}
