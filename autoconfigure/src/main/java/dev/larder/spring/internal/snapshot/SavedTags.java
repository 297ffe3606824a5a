package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides which tags one snapshot's entries come back with. Their own are believed only if the
 * cache is still tagged as it was then. Otherwise they may be incomplete, and count as unknown.
 */
final class SavedTags {
  private final String savedScheme;
  private final String scheme;
  private final EvictedTags evicted;
  private boolean anyTags;

  SavedTags(SnapshotHeader header, String scheme, EvictedTags evicted) {
    this.savedScheme = Headers.tagScheme(header);
    this.scheme = scheme;
    this.evicted = evicted;
    this.anyTags = !savedScheme.isEmpty();
  }

  /** Returns the entry as it is to be saved. Tags that cannot be stored are left unknown. */
  static SnapshotEntry attach(Tags tags, SnapshotEntry entry) {
    try {
      return tags.isUnknown() ? entry : entry.withTags(tags.list());
    } catch (IllegalArgumentException unpairedSurrogate) {
      return entry;
    }
  }

  /** Returns the tags to restore the entry with, or null if an eviction by tag has removed it. */
  @Nullable Tags of(SnapshotEntry entry) {
    List<String> saved = entry.tags();
    if (evicted.remove(saved, savedScheme)) {
      return null;
    }
    anyTags |= saved != null;
    Tags tags = believed(saved);
    return tags.isUnknown() && !evicted.isEmpty() ? null : tags;
  }

  /** A cache that is not tagged now would load the entry without tags, so none is missing. */
  private Tags believed(@Nullable List<String> saved) {
    if (saved == null) {
      return scheme.isEmpty() ? Tags.NONE : Tags.UNKNOWN;
    }
    try {
      return scheme.isEmpty() || scheme.equals(savedScheme) ? Tags.of(saved) : Tags.UNKNOWN;
    } catch (IllegalArgumentException pastOurLimits) {
      return Tags.UNKNOWN;
    }
  }

  /** Tells whether the snapshot has tags, as far as it has been read. */
  boolean hasAny() {
    return anyTags;
  }
}
