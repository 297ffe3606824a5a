package dev.larder.internal.journal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.internal.entry.Entry;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The origin and the time of birth of the entry in each slot. They take six bytes, and the arrays
 * grow by a quarter, so an entry costs less than eight. Needs the lock.
 */
@SuppressWarnings("EnumOrdinal") // The numbers never leave this object.
public final class Arrivals {
  private static final Origin[] ORIGINS = Origin.values();
  private static final int[] NO_SECONDS = {};
  private static final short[] NO_DETAILS = {};

  // A detail is the milliseconds, then one bit for "exact", then the origin, where 0 is none.
  private static final int MILLIS_SHIFT = 4;
  private static final int EXACT = 1 << 3;
  private static final int ORIGIN_MASK = EXACT - 1;

  private int[] seconds = NO_SECONDS;
  private short[] details = NO_DETAILS;

  Arrivals() {}

  /** Returns a copy in which each entry, which still has its old slot, is under its new one. */
  Arrivals renumbered(int slots, IntFunction<@Nullable Entry<?, ?>> entryIn) {
    Arrivals moved = new Arrivals();
    for (int slot = 0; slot < slots; slot++) {
      Entry<?, ?> entry = entryIn.apply(slot);
      if (entry != null && entry.slot() < seconds.length) {
        moved.reserve(slot);
        moved.seconds[slot] = seconds[entry.slot()];
        moved.details[slot] = details[entry.slot()];
      }
    }
    return moved;
  }

  /** Makes room for the slot, or throws and changes nothing. */
  void reserve(int slot) {
    if (slot >= seconds.length) {
      int length = slot + 2 + slot / 4;
      int[] moreSeconds = Arrays.copyOf(seconds, length);
      details = Arrays.copyOf(details, length);
      seconds = moreSeconds;
    }
  }

  /** Notes a birth, in the cache's time, unless the slot has no room. */
  void set(int slot, Origin origin, long born, boolean exact) {
    if (slot < seconds.length) {
      long millis = NANOSECONDS.toMillis(born);
      long second = Math.floorDiv(millis, 1_000);
      int fraction = (int) (millis - second * 1_000);
      seconds[slot] = (int) Math.max(Integer.MIN_VALUE, Math.min(second, Integer.MAX_VALUE));
      details[slot] =
          (short) ((fraction << MILLIS_SHIFT) | (exact ? EXACT : 0) | (origin.ordinal() + 1));
    }
  }

  @Nullable Arrival get(int slot, long now) {
    int detail = slot < details.length ? details[slot] : 0;
    if (detail == 0) {
      return null;
    }
    long born = seconds[slot] * 1_000L + (detail >> MILLIS_SHIFT);
    Duration age = Duration.ofMillis(Math.max(0, NANOSECONDS.toMillis(now) - born));
    return new Arrival(ORIGINS[(detail & ORIGIN_MASK) - 1], age, (detail & EXACT) != 0);
  }

  void clear() {
    seconds = NO_SECONDS;
    details = NO_DETAILS;
  }
}
