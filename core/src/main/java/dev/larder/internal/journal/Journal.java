package dev.larder.internal.journal;

import static dev.larder.internal.support.Clock.NEVER;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.journal.Departure.Cause;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Hears of a cache's entries as they come and go, and passes that on to its {@link Narrator}. Once
 * it is {@linkplain #keep kept}, it also remembers where each entry came from and why the last few
 * left. Needs the lock, except for {@link #narrator}.
 *
 * <p>It is told in the middle of changes, so only {@link #reserve}, {@link #renumbered} and the
 * questions can fail.
 */
public final class Journal {
  // These also load the two enums, which a full heap could prevent in the middle of a change.
  private static final Origin UNLESS_TOLD = Origin.PUT;
  private static final Map<RemovalCause, Cause> CAUSES =
      new EnumMap<>(
          Map.of(
              RemovalCause.SIZE, Cause.SIZE,
              RemovalCause.EXPIRED, Cause.EXPIRED,
              RemovalCause.RELEASED, Cause.RELEASED,
              RemovalCause.REFUSED, Cause.REFUSED));

  private volatile Narrator narrator = Narrator.NONE;

  // These two are null unless the journal is kept.
  private @Nullable Arrivals arrivals;
  private @Nullable Predicate<Object> isSmall;

  /** Null until the first departure, which an idle cache never has. */
  private @Nullable RecentDepartures departures;

  private boolean remote;

  /**
   * Starts to remember.
   *
   * @param isSmall tells which keys may be kept after they have left. It must not fail
   */
  public void keep(Predicate<Object> isSmall) {
    this.isSmall = isSmall;
    arrivals = new Arrivals();
  }

  public Narrator narrator() {
    return narrator;
  }

  public void setNarrator(Narrator narrator) {
    this.narrator = narrator;
  }

  // Entries that come.

  /** Prepares for an entry in this slot. */
  public void reserve(int slot) {
    if (arrivals != null) {
      arrivals.reserve(slot);
    }
  }

  /** Notes a new entry as put. Whoever knows better says so within the same hold of the lock. */
  public void added(Offer<?, ?> offer) {
    born(offer, UNLESS_TOLD, offer.now(), true);
  }

  /** Notes that the entry that was just added comes from the source. */
  public void loaded(Offer<?, ?> offer, Origin origin) {
    born(offer, origin, offer.now(), true);
  }

  /** Notes that the entry that was just added is a copy with this whole TTL, if that is known. */
  public void copied(Offer<?, ?> offer, @Nullable Duration ttl) {
    long deadline = offer.entry().deadline();
    long life = Clock.nanos(ttl);
    boolean exact = deadline != NEVER && life != NEVER;
    born(offer, Origin.REDIS, Math.min(offer.now(), exact ? deadline - life : deadline), exact);
  }

  /** Hears that a snapshot from this time is about to be restored. */
  public void restoring(long savedAt) {
    if (arrivals != null) {
      arrivals.savedAt = savedAt;
    }
  }

  /** Notes that the entry that was just added is from the snapshot, and so at least as old. */
  public void restored(Offer<?, ?> offer) {
    if (arrivals != null) {
      long latest = Math.min(arrivals.savedAt, offer.entry().deadline());
      born(offer, Origin.SNAPSHOT, Math.min(offer.now(), latest), false);
    }
  }

  // Entries that go.

  /** Says whether the removals from now on are another instance's. */
  public void setRemote(boolean remote) {
    this.remote = remote;
  }

  /**
   * Notes that the entry's key has left a cache of this many slots.
   *
   * @param asked what an explicit removal counts as
   */
  public void left(Entry<?, ?> entry, RemovalCause cause, Cause asked, long now, int slots) {
    Cause why = CAUSES.getOrDefault(cause, asked);
    RecentDepartures history = history();
    if (history != null) {
      history.add(entry, why, remote && why == asked, now, slots);
    }
    if (asked != Cause.CLEARED) {
      narrator.left(entry.key(), why);
    }
  }

  /** Returns how many entries of a clear are worth a {@link #left}. */
  public int roomForClear() {
    return arrivals == null ? 0 : RecentDepartures.LONGEST_RING;
  }

  /** Notes a clear of this many entries. */
  public void cleared(int entries, RemovalCause cause, long now) {
    if (arrivals != null) {
      arrivals.clear();
    }
    RecentDepartures history = history();
    if (history != null) {
      history.clearedAt = now;
    }
    if (cause == RemovalCause.SHUTDOWN) {
      narrator.closed(entries);
    } else {
      narrator.cleared(entries);
    }
  }

  // Slots that are renumbered.

  /** Returns the arrivals by new slot, to be {@linkplain #adopt adopted} when the entries move. */
  public @Nullable Arrivals renumbered(int slots, IntFunction<@Nullable Entry<?, ?>> entryIn) {
    return arrivals == null ? null : arrivals.renumbered(slots, entryIn);
  }

  public void adopt(@Nullable Arrivals renumbered) {
    arrivals = renumbered;
  }

  // Questions. Each answer is null or empty unless the journal is kept.

  public @Nullable Arrival arrivalOf(Entry<?, ?> entry, long now) {
    return arrivals == null ? null : arrivals.get(entry.slot(), now);
  }

  /**
   * Returns the key's last departure, or for null that of a key with this hash that was not kept.
   */
  public @Nullable Departure departureOf(@Nullable Object key, int hash, long now) {
    return departures == null ? null : departures.last(key, hash, now);
  }

  /** Returns the keys that have left lately and were kept. */
  public List<Object> departedKeys() {
    return departures == null ? List.of() : departures.keys();
  }

  public @Nullable Duration sinceClear(long now) {
    long at = departures == null ? NEVER : departures.clearedAt;
    return at == NEVER ? null : Duration.ofNanos(now - at);
  }

  private @Nullable RecentDepartures history() {
    if (departures == null && isSmall != null) {
      try {
        departures = new RecentDepartures(isSmall);
      } catch (OutOfMemoryError e) {
        // The change that is being noted must go on.
      }
    }
    return departures;
  }

  private void born(Offer<?, ?> offer, Origin origin, long time, boolean exact) {
    if (arrivals != null) {
      arrivals.set(offer.entry().slot(), origin, time, exact);
    }
  }
}
