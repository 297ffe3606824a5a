package dev.larder.internal.journal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The origin and the time of birth of the entry in each slot. They take 48 bits, and the array
 * grows by a quarter, so an entry costs less than eight bytes. Needs the lock.
 */
@SuppressWarnings("EnumOrdinal") // The numbers never leave this object.
public final class Arrivals {
  private static final Origin[] ORIGINS = Origin.values();
  private static final char[] EMPTY = {};
  private static final int CHARS = 3;

  // A stamp is 44 bits of milliseconds, which span the cache's clock to 278 years either way, then
  // a bit for "exact", and then the origin, where 0 is none.
  private static final int TIME_SHIFT = 4;
  private static final long LONGEST = (1L << 43) - 1;
  private static final int EXACT = 1 << 3;
  private static final int ORIGIN_MASK = EXACT - 1;

  /** When the snapshot that is being restored was saved. */
  long savedAt = Clock.NEVER;

  private char[] stamps = EMPTY;

  Arrivals() {}

  /** Returns a copy in which each entry, which still has its old slot, is under its new one. */
  Arrivals renumbered(int slots, IntFunction<@Nullable Entry<?, ?>> entryIn) {
    Arrivals moved = new Arrivals();
    moved.savedAt = savedAt;
    for (int slot = 0; slot < slots; slot++) {
      Entry<?, ?> entry = entryIn.apply(slot);
      if (entry != null && hasRoomFor(entry.slot())) {
        moved.reserve(slot);
        System.arraycopy(stamps, CHARS * entry.slot(), moved.stamps, CHARS * slot, CHARS);
      }
    }
    return moved;
  }

  void reserve(int slot) {
    if (!hasRoomFor(slot)) {
      stamps = Arrays.copyOf(stamps, CHARS * (slot + 1 + slot / 4));
    }
  }

  /** Notes a birth, in the cache's time, unless the slot has no room. */
  void set(int slot, Origin origin, long born, boolean exact) {
    if (hasRoomFor(slot)) {
      long millis = Math.max(-LONGEST, Math.min(NANOSECONDS.toMillis(born), LONGEST));
      long stamp = (millis << TIME_SHIFT) | (exact ? EXACT : 0) | (origin.ordinal() + 1);
      stamps[CHARS * slot] = (char) (stamp >> 32);
      stamps[CHARS * slot + 1] = (char) (stamp >> 16);
      stamps[CHARS * slot + 2] = (char) stamp;
    }
  }

  @Nullable Arrival get(int slot, long now) {
    int at = CHARS * slot;
    if (!hasRoomFor(slot) || stamps[at + 2] == 0) {
      return null;
    }
    long stamp = ((long) (short) stamps[at] << 32) | ((long) stamps[at + 1] << 16) | stamps[at + 2];
    Duration age = Duration.ofMillis(NANOSECONDS.toMillis(now) - (stamp >> TIME_SHIFT));
    return new Arrival(ORIGINS[(int) (stamp & ORIGIN_MASK) - 1], age, (stamp & EXACT) != 0);
  }

  void clear() {
    stamps = EMPTY;
  }

  private boolean hasRoomFor(int slot) {
    return CHARS * slot < stamps.length;
  }
}
