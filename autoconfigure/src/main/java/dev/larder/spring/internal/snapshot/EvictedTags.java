package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The evictions by tag that some logs hold.
 *
 * <p>Each comes with its writer's <i>scheme</i>: a text that stands for the way in which that
 * process tags the cache, and is empty if it does not. An entry that was tagged under another
 * scheme may lack a tag that the writer would have given it, so the eviction removes it whatever
 * its tags are.
 */
final class EvictedTags {
  private final Set<String> tags = new HashSet<>();
  private final Set<String> schemes = new HashSet<>();

  /**
   * Returns the bytes of one eviction's record in a log.
   *
   * @throws IllegalArgumentException if the tags cannot be written down
   */
  static byte[] encode(Tags tags, String scheme) {
    if (tags.isUnknown()) {
      throw new IllegalArgumentException("The tags are not known");
    }
    Listpack record = new Listpack().append(Element.of(scheme));
    tags.list().forEach(tag -> record.append(Element.of(tag)));
    return record.toByteArray();
  }

  /** Adds what {@link #encode} gave, or throws an unchecked exception. */
  void add(byte[] record) {
    Iterator<Element> elements = Listpack.parse(record).iterator();
    String scheme = elements.next().asText();
    List<String> evicted = new ArrayList<>();
    elements.forEachRemaining(tag -> evicted.add(tag.asText()));
    tags.addAll(Tags.of(evicted).list());
    if (!scheme.isEmpty()) {
      schemes.add(scheme);
    }
  }

  boolean isEmpty() {
    return tags.isEmpty();
  }

  /** Tells whether they remove every entry that was tagged under this scheme. */
  boolean removeAllUnder(String scheme) {
    return schemes.size() > (schemes.contains(scheme) ? 1 : 0);
  }

  /** Tells whether they remove an entry that has these tags, or with null unknown ones. */
  boolean remove(@Nullable List<String> entryTags, String scheme) {
    if (entryTags == null) {
      return !schemes.isEmpty();
    }
    return !isEmpty() && (removeAllUnder(scheme) || entryTags.stream().anyMatch(tags::contains));
  }

  /** Returns the tags, in portions that one eviction can take. */
  List<Tags> portions() {
    return Tags.inParts(tags);
  }
}
