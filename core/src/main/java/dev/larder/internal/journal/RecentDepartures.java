package dev.larder.internal.journal;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.journal.Departure.Cause;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys that left last. It keeps no value, and of a key that may be large only the class and the
 * hash. Needs the lock.
 *
 * <p>Departures for size or age have a ring of their own, so that their steady flow does not push
 * out the rarer ones. A ring grows no longer than the cache is large, and then reuses its notes.
 */
final class RecentDepartures {
  static final int LONGEST_RING = 128;
  private static final int SHORTEST_RING = 8;

  long clearedAt = Clock.NEVER;

  private final Predicate<Object> isSmall;
  private final Ring routine = new Ring();
  private final Ring rare = new Ring();

  /** Orders the notes of both rings, which their times cannot: two may be the same. */
  private long count;

  RecentDepartures(Predicate<Object> isSmall) {
    this.isSmall = isSmall;
  }

  /** Notes a departure from a cache of this many slots, unless there is no memory for a note. */
  void add(Entry<?, ?> entry, Cause cause, boolean remote, long now, int slots) {
    Ring ring = cause == Cause.SIZE || cause == Cause.EXPIRED ? routine : rare;
    Note note = ring.advance(Math.max(SHORTEST_RING, Math.min(slots, LONGEST_RING)));
    if (note != null) {
      Object key = entry.key();
      note.key = isSmall.test(key) ? key : null;
      note.type = key.getClass();
      note.hash = entry.hash();
      note.cause = cause;
      note.remote = remote;
      note.at = now;
      note.number = ++count;
    }
  }

  /**
   * Returns the key's last departure, or for null that of a key with this hash that was not kept.
   */
  @Nullable Departure last(@Nullable Object key, int hash, long now) {
    Note last = null;
    for (Note note : notes()) {
      if (note.isOf(key, hash) && (last == null || note.number > last.number)) {
        last = note;
      }
    }
    return last == null
        ? null
        : new Departure(Duration.ofNanos(now - last.at), last.cause, last.remote, last.key == null);
  }

  List<Object> keys() {
    return notes().stream().map(note -> note.key).filter(Objects::nonNull).toList();
  }

  private List<Note> notes() {
    List<Note> notes = new ArrayList<>();
    routine.addTo(notes);
    rare.addTo(notes);
    return notes;
  }

  private static final class Note {
    Note newer = this;
    @Nullable Object key;
    Class<?> type = Object.class;
    int hash;
    Cause cause = Cause.SIZE;
    boolean remote;
    long at;
    long number;

    boolean isOf(@Nullable Object other, int otherHash) {
      if (hash != otherHash) {
        return false;
      }
      return key != null ? key.equals(other) : other == null || other.getClass() == type;
    }
  }

  /** A circle of notes, in which the newest links to the oldest. */
  private static final class Ring {
    private @Nullable Note newest;
    private int length;

    /** Returns the note to write next: a new one while the ring may grow, and else the oldest. */
    @Nullable Note advance(int longest) {
      if (length < longest) {
        grow();
      }
      newest = newest == null ? null : newest.newer;
      return newest;
    }

    void addTo(List<Note> notes) {
      Note note = newest;
      for (int i = 0; i < length && note != null; i++, note = note.newer) {
        notes.add(note);
      }
    }

    private void grow() {
      Note added;
      try {
        added = new Note();
      } catch (OutOfMemoryError e) {
        // This runs in the middle of a change, which must not fail.
        return;
      }
      if (newest == null) {
        newest = added;
      } else {
        added.newer = newest.newer;
        newest.newer = added;
      }
      length++;
    }
  }
}
