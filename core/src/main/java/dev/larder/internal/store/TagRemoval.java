package dev.larder.internal.store;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Journal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One cache's part in an eviction by tag.
 *
 * <p>A cached method may read another cache. So if caches were emptied one by one, the first could
 * be refilled with what the last still held. Instead each stays <em>closed</em> to the tags, and
 * stores no value that was fetched meanwhile, until all have been emptied. Hooks run after that.
 */
public final class TagRemoval {
  /** How far it moves {@link Writes#tagMark}: once as it closes the cache, and once as it opens. */
  public static final int MARKS = 2;

  final Tags tags;

  /** Cleared without the lock if that cannot be had, so that no cache stays closed for good. */
  volatile boolean closed;

  /** The next in the list of {@link TagEvictions}. Needs the lock. */
  @Nullable TagRemoval next;

  private final Locking locking;
  private final Store<?, ?> store;
  private final Listeners<?, ?> listeners;
  private final long audience;
  private final boolean hooksInBackground;
  private final boolean remote;
  private Runnable hooks = Disposals.EMPTY_BATCH;

  TagRemoval(
      Tags tags,
      Locking locking,
      Store<?, ?> store,
      Listeners<?, ?> listeners,
      long audience,
      boolean hooksInBackground,
      boolean remote) {
    this.tags = tags;
    this.locking = locking;
    this.store = store;
    this.listeners = listeners;
    this.audience = audience;
    this.hooksInBackground = hooksInBackground;
    this.remote = remote;
  }

  /** Makes these removals as one, and returns how many entries have left. */
  public static long together(List<TagRemoval> removals) {
    long removed = 0;
    try {
      for (int i = 0; i < removals.size(); i++) {
        removed += removals.get(i).closeAndRemove();
      }
    } finally {
      for (int i = 0; i < removals.size(); i++) {
        removals.get(i).open();
      }
      for (int i = 0; i < removals.size(); i++) {
        removals.get(i).hooks.run();
      }
    }
    return removed;
  }

  /** Makes this removal by itself. */
  public int alone() {
    return (int) together(List.of(this));
  }

  private int closeAndRemove() {
    if (tags.isEmpty()) {
      return 0;
    }
    Journal journal = store.journal();
    if (remote) {
      journal.narrator().tagsEvictedElsewhere(tags);
    }
    long waiting = listeners.changing(audience, null);
    try {
      int removed;
      locking.lock();
      try {
        store.tagEvictions().close(this);
        journal.setRemote(remote);
        removed = store.removeTagged(tags);
      } finally {
        journal.setRemote(false);
        hooks = locking.unlock(hooksInBackground);
      }
      listeners.tagsRemoved(audience, tags);
      return removed;
    } finally {
      listeners.settled(waiting, null);
    }
  }

  private void open() {
    if (!closed) {
      return;
    }
    try {
      locking.lock();
      try {
        store.tagEvictions().open(this);
        store.voidTagged(tags);
      } finally {
        locking.unlock(hooksInBackground).run();
      }
    } catch (OutOfMemoryError | StackOverflowError e) {
      // The entries have left, and the other caches must still be opened.
    } finally {
      closed = false;
    }
  }
}
