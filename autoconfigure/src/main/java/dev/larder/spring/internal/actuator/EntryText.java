package dev.larder.spring.internal.actuator;

import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.function.Function;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Turns keys and values into short, printable text, whatever their {@code toString} does. */
final class EntryText {
  static final int MAX_LENGTH = 200;

  private static final String ALGORITHM = "HmacSHA256";
  private static final int SALT_BYTES = 32;
  private static final int FINGERPRINT_BYTES = 8;

  /** Secret and new at each start, so that nobody can test a guess against a fingerprint. */
  private final SecretKeySpec salt;

  EntryText() {
    byte[] bytes = new byte[SALT_BYTES];
    new SecureRandom().nextBytes(bytes);
    salt = new SecretKeySpec(bytes, ALGORITHM);
  }

  /**
   * Returns what gives the text under which a key or a tag shows, for use on one thread. Text that
   * does not say all of a key ends in its fingerprint, so that evicting it spares keys that only
   * look alike.
   */
  Function<Object, String> keys(Visibility visibility) {
    Mac mac = newMac();
    return key -> {
      String text = textOf(key);
      if (!visibility.keys()) {
        return fingerprint(mac, key, text);
      }
      boolean whole = text != null && text.length() <= MAX_LENGTH;
      return whole ? shown(key, text) : shown(key, text) + " " + fingerprint(mac, key, text);
    };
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

  private static String fingerprint(Mac mac, Object key, @Nullable String text) {
    String identity = key.getClass().getName() + " " + key.hashCode() + " ";
    mac.update(identity.getBytes(StandardCharsets.UTF_8));
    byte[] digest = mac.doFinal(shown(key, text).getBytes(StandardCharsets.UTF_8));
    return "#" + HexFormat.of().formatHex(digest, 0, FINGERPRINT_BYTES);
  }

  private Mac newMac() {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(salt);
      return mac;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + ALGORITHM, e);
    }
  }
}
