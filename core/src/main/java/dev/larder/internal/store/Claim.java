package dev.larder.internal.store;

import dev.larder.internal.support.Clock;
import dev.larder.internal.support.HashedQueue;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The right to store a value that is being fetched for a key. Everyone who fetches the key shares
 * its one claim, and the next write or removal of the key voids it for them all. A value is stored
 * only under a claim that is still valid: that is the whole of "no resurrection".
 *
 * @param <L> the load that callers can wait for, of which the store knows nothing
 */
public final class Claim<K, L> extends HashedQueue.Node<Claim<K, L>> {
  // One of these is set.
  private @Nullable K key;
  private @Nullable WeakReference<K> weakKey;

  int holders;

  /** The holders who were only sent to fetch. They never give the claim back. */
  private int presumed;

  @Nullable L load;

  /** Long ago, until a fetch has really begun: a prefetch holds its claim while it is queued. */
  private long began = -Clock.NEVER;

  /** When the fetch began whose answer was taken without ending the claim, if one was. */
  private long answeredSince = Long.MIN_VALUE;

  Claim(K key, int hash) {
    super(hash);
    this.key = key;
  }

  /** Returns the key, for a new holder to keep, or null if no holder is left to keep it. */
  @Override
  public @Nullable K key() {
    return weakKey == null ? key : weakKey.get();
  }

  /** Leaves it to the holders to keep the key: some never come back, and a key can be large. */
  void weakenKey() {
    try {
      if (key != null) {
        weakKey = new WeakReference<>(key);
        key = null;
      }
    } catch (OutOfMemoryError e) {
      // The key stays until newer claims push this one out.
    }
  }

  /** Returns the load that runs under this claim, if any. */
  public @Nullable L load() {
    return load;
  }

  /** Returns when the latest fetch under this claim began. */
  public long began() {
    return began;
  }

  public void begin(long now) {
    began = now;
  }

  /** As {@link #begin}, for a holder whose fetch has yet to show, if it ever does. */
  public void presumeBegun(long now) {
    presumed++;
    begin(now);
  }

  /** Tells whether a holder is known to be fetching, or to wait in a queue for that. */
  public boolean isPursued() {
    return holders > presumed;
  }

  public boolean hasBegun() {
    return began != -Clock.NEVER;
  }

  /** Notes that a fetch that began at this time has given its answer, and the claim goes on. */
  public void answered(long fetchBegan) {
    answeredSince = fetchBegan;
  }

  /** Tells whether the source has answered under this claim, be it with a value or with none. */
  public boolean isAnswered() {
    return answeredSince != Long.MIN_VALUE;
  }

  /** Tells whether a fetch that began at this time is older than one that has answered. */
  public boolean hasOvertaken(long fetchBegan) {
    return fetchBegan < answeredSince;
  }

  /** Tells whether the claim has not been voided, and is on a key that has not been modified. */
  public boolean isValidFor(K key, int hash) {
    K own = key();
    return isQueued() && hash() == hash && (own == key || (own != null && key.equals(own)));
  }
}
