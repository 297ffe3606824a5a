package dev.larder.internal.store;

import dev.larder.internal.entry.Tags;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The tags that were evicted while values were being fetched. Such an eviction cannot void claims,
 * because a fetch may learn its tags only from its result. So each fetch notes the {@link #mark}
 * when it begins, and its tags are looked up here when it ends. Needs the lock.
 */
public final class TagEvictions {
  /** A fetch that outlasts the evictions of this many tags is not stored if it has any tag. */
  static final int MAX_TAGS = 10_000;

  private long mark;

  /** Of the evictions up to this mark nothing is known any more. */
  private long forgotten;

  private boolean writesWait;

  /** The mark of each tag's latest eviction, oldest first. */
  private @Nullable Map<String, Long> latest;

  /** The first of the removals that keep the cache closed to their tags. */
  private @Nullable TagRemoval underWay;

  /** Returns a number that grows with each eviction. */
  public long mark() {
    return mark;
  }

  /**
   * Returns the least mark of a load whose value a caller may take unchecked. While the cache is
   * closed no load has it: one may have read another cache that has been emptied since.
   */
  public long markToJoin() {
    TagRemoval removal = underWay;
    while (removal != null && !removal.closed) {
      removal = removal.next;
    }
    return removal == null ? mark : mark + 1;
  }

  /** As {@link #mark}, for a write that is to come. It holds no claim, so none shows its end. */
  long markForWrite() {
    writesWait = true;
    return mark;
  }

  /** Tells whether an entry with these tags may have been evicted since the mark. */
  public boolean hit(Tags tags, long since) {
    for (TagRemoval removal = underWay; removal != null; removal = removal.next) {
      if (removal.closed && removal.tags.overlaps(tags)) {
        return true;
      }
    }
    if (since == mark || tags.isEmpty()) {
      return false;
    }
    if (since < forgotten || latest == null || tags.isUnknown()) {
      return true;
    }
    for (int i = 0; i < tags.count(); i++) {
      Long evicted = latest.get(tags.get(i));
      if (evicted != null && evicted > since) {
        return true;
      }
    }
    return false;
  }

  void close(TagRemoval removal) {
    removal.closed = true;
    removal.next = underWay;
    underWay = removal;
  }

  /** Unlinks the removal, and any that had to end without the lock. */
  void open(TagRemoval removal) {
    removal.closed = false;
    TagRemoval kept = null;
    for (TagRemoval each = underWay; each != null; each = each.next) {
      if (each.closed) {
        kept = each;
      } else if (kept == null) {
        underWay = each.next;
      } else {
        kept.next = each.next;
      }
    }
  }

  /** Counts an eviction. Should this fail for lack of memory, no running fetch keeps its tags. */
  void record(Tags tags, boolean anyFetchRuns) {
    Map<String, Long> known = latest;
    long stillForgotten = forgotten;
    latest = null;
    forgotten = ++mark;
    if (!anyFetchRuns && !writesWait) {
      return;
    }
    if (known == null) {
      known = new LinkedHashMap<>();
    }
    for (String tag : tags.list()) {
      known.remove(tag);
      known.put(tag, mark);
    }
    for (Iterator<Long> oldest = known.values().iterator(); known.size() > MAX_TAGS; ) {
      stillForgotten = oldest.next();
      oldest.remove();
    }
    latest = known;
    forgotten = stillForgotten;
  }
}
