package dev.larder.spring.internal.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.larder.internal.entry.Tags;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tags as Redis holds them: escaped, with spaces between. In a cache that may have tags, each entry
 * starts with a line of them, such as {@code t 12 SCHEME author%3A7}. The script that stores the
 * entry puts in the number, a count of tag evictions: see entries.lua. The scheme tells a reader
 * whether the writer gives the same tags as it would.
 */
final class TagText {
  /** A tag costs a script about as much time as this many bytes of a value. */
  static final int WEIGHT = 512;

  private static final char START = 't';

  /** Stands for every tag. An escaped one has no star. */
  private static final String ANY = "*";

  private TagText() {}

  static String of(Tags tags) {
    return tags.isUnknown()
        ? ANY
        : tags.list().stream().map(KeyNames::escape).collect(Collectors.joining(" "));
  }

  /** Returns {@link Tags#UNKNOWN} for text that this release would not have written. */
  static Tags parse(String text) {
    try {
      List<String> words = Stream.of(text.split(" ")).map(KeyNames::unescape).toList();
      return text.isEmpty() ? Tags.NONE : Tags.of(words);
    } catch (IllegalArgumentException e) {
      return Tags.UNKNOWN;
    }
  }

  /** Returns an entry's line, still without its count. */
  static byte[] line(String scheme, Tags tags) {
    return Bytes.of(START + " " + scheme + (tags.isEmpty() ? "" : " " + of(tags)) + "\n");
  }

  /** Returns how long a body that may start with such a line keeps a script busy, in bytes. */
  static int weigh(byte[] body) {
    int weight = body.length;
    for (int i = 0; body[0] == START && body[i] != '\n'; i++) {
      weight += body[i] == ' ' ? WEIGHT : 0;
    }
    return weight;
  }

  /** Reads a stored line at this offset, if there is one. Returns null if it is damaged. */
  static @Nullable Line read(byte[] entry, int from, String scheme) {
    if (entry.length <= from || entry[from] != START) {
      return new Line(Tags.UNKNOWN, from);
    }
    int end = Bytes.endOfLine(entry, from);
    String[] words = new String(entry, from, end - from, US_ASCII).split(" ", 4);
    if (end == entry.length || words.length < 3) {
      return null;
    }
    Tags tags = words.length == 3 ? Tags.NONE : parse(words[3]);
    return new Line(words[2].equals(scheme) ? tags : tags.plus(Tags.UNKNOWN), end + 1);
  }

  /**
   * An entry's tags, which are unknown if its writer gave it no line or had another scheme.
   *
   * @param end where the rest of the entry starts
   */
  record Line(Tags tags, int end) {}
}
