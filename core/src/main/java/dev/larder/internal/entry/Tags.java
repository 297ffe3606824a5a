package dev.larder.internal.entry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tags of one entry, or of one eviction: an immutable set of texts, in their natural order. */
public final class Tags {
  public static final int MAX_COUNT = 256;
  public static final int MAX_LENGTH = 256;

  /** No user's tag is empty, so this one is free to stand for all that are not known. */
  public static final String ANY = "";

  public static final Tags NONE = new Tags();

  /** For an entry from a writer that knew no tags. Every eviction by tag removes it. */
  public static final Tags UNKNOWN = new Tags(ANY);

  /**
   * For an entry whose tags could not be worked out. No eviction would find it, so the cache
   * refuses it, and it must not be sent anywhere else. Adding tags does not change that.
   */
  public static final Tags REFUSED = new Tags(ANY);

  private final String[] sorted;

  private Tags(String... sorted) {
    this.sorted = sorted;
  }

  /** Returns these tags, or throws {@link IllegalArgumentException} if they break a limit. */
  public static Tags of(Collection<String> tags) {
    for (String tag : tags) {
      if (tag.isEmpty()) {
        throw new IllegalArgumentException("A tag must not be empty");
      }
      if (tag.length() > MAX_LENGTH) {
        throw new IllegalArgumentException(
            "A tag has at most " + MAX_LENGTH + " characters, but one has " + tag.length());
      }
    }
    Tags result = tags.isEmpty() ? NONE : sorting(tags.stream());
    result.check();
    return result;
  }

  /** As {@link #of}, for any number of tags, in parts that one eviction can take. */
  public static List<Tags> inParts(Collection<String> tags) {
    List<String> all = List.copyOf(tags);
    List<Tags> parts = new ArrayList<>();
    for (int from = 0; from < all.size(); from += MAX_COUNT) {
      parts.add(of(all.subList(from, Math.min(all.size(), from + MAX_COUNT))));
    }
    return parts;
  }

  /** Returns tags that have been checked before, and that are in order. */
  public static Tags ofSorted(List<String> tags) {
    return new Tags(tags.toArray(String[]::new));
  }

  public boolean isEmpty() {
    return sorted.length == 0;
  }

  public boolean isUnknown() {
    return sorted.length > 0 && sorted[0].isEmpty();
  }

  @SuppressWarnings("ReferenceEquality") // only its identity sets it apart
  public boolean isRefused() {
    return this == REFUSED;
  }

  /** Tells whether an entry may have these tags. */
  public boolean isStorable() {
    return !isRefused() && (sorted.length <= MAX_COUNT || list().size() <= MAX_COUNT);
  }

  /** Returns the tags that users have given. */
  public List<String> list() {
    return List.of(sorted).subList(isUnknown() ? 1 : 0, sorted.length);
  }

  /** Returns the union. If that is past {@link #MAX_COUNT}, the cache refuses the entry. */
  public Tags plus(Tags other) {
    if (isRefused() || other.isEmpty()) {
      return this;
    }
    if (other.isRefused() || isEmpty()) {
      return other;
    }
    return sorting(Stream.concat(Stream.of(sorted), Stream.of(other.sorted)));
  }

  /** Tells whether an eviction of the one set removes an entry that has the other. */
  public boolean overlaps(Tags other) {
    if (isEmpty() || other.isEmpty()) {
      return false;
    }
    return isUnknown()
        || other.isUnknown()
        || Stream.of(sorted).anyMatch(tag -> Arrays.binarySearch(other.sorted, tag) >= 0);
  }

  /** Returns the number of tags, {@link #ANY} included. */
  public int count() {
    return sorted.length;
  }

  public String get(int index) {
    return sorted[index];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tags tags
        && isRefused() == tags.isRefused()
        && Arrays.equals(sorted, tags.sorted);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(sorted);
  }

  /** Tags can be secrets, so this only counts them. */
  @Override
  public String toString() {
    return isUnknown() ? "unknown tags" : sorted.length + " tags";
  }

  /** Throws unless an entry may have these tags. */
  void check() {
    if (isRefused()) {
      throw new IllegalArgumentException("The entry's tags could not be worked out");
    }
    if (!isStorable()) {
      throw new IllegalArgumentException(
          "At most " + MAX_COUNT + " tags are allowed at once, but there are " + list().size());
    }
  }

  private static Tags sorting(Stream<String> tags) {
    return new Tags(tags.sorted().distinct().toArray(String[]::new));
  }
}
