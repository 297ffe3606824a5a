package dev.larder.spring.internal.redis;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names of a namespace's keys in Redis. They share one hash tag, because Redis Cluster lets a
 * script change an entry and the stream together only if both are in one slot.
 */
final class KeyNames {
  /** What every key starts with: the product and the version of the stored formats. */
  static final String PREFIX = "larder:1:";

  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final Pattern ESCAPE = Pattern.compile("%(u[0-9A-F]{4}|[0-9A-F]{2})");

  final byte[] stream;
  final byte[] generations;

  /** The tags that were evicted lately, against which loads are checked. */
  final byte[] recentEvictions;

  /** Never exists. Scripts try a write on it to learn whether the server takes writes. */
  final byte[] probe;

  private final String entries;
  private final String locks;

  KeyNames(String namespace) {
    String root = PREFIX + "{" + escape(namespace) + "}:";
    stream = Bytes.of(root + "changes");
    generations = Bytes.of(root + "generations");
    recentEvictions = Bytes.of(root + "evicted");
    probe = Bytes.of(root + "probe");
    entries = root + "entry:";
    locks = root + "lock:";
  }

  /** Names an entry, from its cache's escaped name and its {@link KeyText}. */
  byte[] entry(String cache, String keyText) {
    return Bytes.of(entries + cache + ":" + keyText);
  }

  /** Names the {@link LoadLock} of an entry. */
  byte[] lock(String cache, String keyText) {
    return Bytes.of(locks + cache + ":" + keyText);
  }

  /**
   * Rewrites text in ASCII without any of our separators. It goes by UTF-16 unit, since UTF-8 would
   * turn all unpaired surrogates into one question mark.
   */
  static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        out.append("%u").append(HEX.toHexDigits(c));
      } else if (Character.isLetterOrDigit(c) || c == '.' || c == '-' || c == '_') {
        out.append(c);
      } else {
        out.append('%').append(HEX.toHexDigits((byte) c));
      }
    }
    return out.toString();
  }

  /** Undoes {@link #escape}, or throws {@link IllegalArgumentException}. */
  static String unescape(String text) {
    String plain =
        ESCAPE
            .matcher(text)
            .replaceAll(
                found -> {
                  char unit = (char) HexFormat.fromHexDigits(found.group(1).replace("u", ""));
                  return Matcher.quoteReplacement(String.valueOf(unit));
                });
    if (!escape(plain).equals(text)) {
      throw new IllegalArgumentException("The text is not escaped as Larder does it");
    }
    return plain;
  }
}
