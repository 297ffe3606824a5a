package dev.larder.internal.store;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.Trouble;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The valid {@link Claim}s of a cache. Needs the lock.
 *
 * <p>Not every claim is given back: a caller can miss and never return, and a future may never
 * complete. So past a limit the oldest is voided, which is always safe, and costs at most one value
 * that is not stored.
 */
public final class Claims<K, L> {
  public static final int MAX_FILLS = 10_000;
  public static final int MAX_LOADS = 100_000;

  private final CacheLock lock;
  private final FailureLog log;
  private final TagEvictions tagEvictions = new TagEvictions();

  // Apart, so that a flood of abandoned fills cannot push out a load that callers wait for.
  private final HashedQueue<Claim<K, L>> fills = new HashedQueue<>();
  private final HashedQueue<Claim<K, L>> loads = new HashedQueue<>();

  public Claims(CacheLock lock, FailureLog log) {
    this.lock = lock;
    this.log = log;
  }

  /** Returns the key's valid claim, if it has one. */
  public @Nullable Claim<K, L> find(K key, int hash) {
    lock.assertHeld();
    Claim<K, L> claim = loads.find(key, hash);
    return claim != null ? claim : fills.find(key, hash);
  }

  /**
   * Makes the caller a holder of the key's claim, which is a new one if need be.
   *
   * @param load what other callers are to find by the claim, in place of any other load; or null
   */
  public Claim<K, L> take(K key, int hash, @Nullable L load) {
    Claim<K, L> claim = find(key, hash);
    if (claim == null) {
      claim = new Claim<>(key, hash);
    }
    claim.holders++;
    if (load != null) {
      attach(claim, load);
    } else if (claim.load == null) {
      queueAsFill(claim);
    }
    return claim;
  }

  /** Takes a holder off the claim, which ends with the last. */
  public void release(Claim<K, L> claim) {
    lock.assertHeld();
    if (--claim.holders == 0) {
      HashedQueue.remove(claim);
    }
  }

  /** Keeps callers from finding this load by the claim. The claim stays with its holders. */
  public void detach(Claim<K, L> claim, L load) {
    lock.assertHeld();
    if (claim.load == load) {
      claim.load = null;
      if (claim.isQueued()) {
        queueAsFill(claim);
      }
    }
  }

  public void voidOn(K key, int hash) {
    Claim<K, L> claim = find(key, hash);
    if (claim != null) {
      HashedQueue.remove(claim);
    }
  }

  /** Returns what voids a claim for values with certain tags only. */
  public TagEvictions tagEvictions() {
    lock.assertHeld();
    return tagEvictions;
  }

  /** Keeps the values that are being fetched from being stored, should they have such a tag. */
  void voidTagged(Tags tags) {
    tagEvictions().record(tags, !fills.isEmpty() || !loads.isEmpty());
  }

  public void voidAll() {
    lock.assertHeld();
    fills.clear();
    loads.clear();
  }

  /** Returns the number of keys that callers are fetching by themselves. */
  public int fillCount() {
    return fills.size();
  }

  /** Returns the number of loads that callers can join, queued prefetches included. */
  public int loadCount() {
    return loads.size();
  }

  public void forEach(Consumer<Claim<K, L>> action) {
    lock.assertHeld();
    for (HashedQueue<Claim<K, L>> queue : List.of(fills, loads)) {
      for (Claim<K, L> claim = queue.oldest(); claim != null; claim = claim.newer()) {
        action.accept(claim);
      }
    }
  }

  /** Returns the claimed keys. */
  public List<K> keys() {
    List<K> keys = new ArrayList<>();
    forEach(claim -> addKey(claim, keys));
    return keys;
  }

  /** Returns the claimed keys that have this hash. */
  public List<K> keysWithHash(int hash) {
    lock.assertHeld();
    List<K> keys = new ArrayList<>();
    for (HashedQueue<Claim<K, L>> queue : List.of(fills, loads)) {
      for (Claim<K, L> c = queue.withHash(hash); c != null; c = c.nextWithSameHash()) {
        addKey(c, keys);
      }
    }
    return keys;
  }

  private void addKey(Claim<K, L> claim, List<K> keys) {
    K key = claim.key();
    if (key != null) {
      keys.add(key);
    }
  }

  private void attach(Claim<K, L> claim, L load) {
    claim.load = load;
    loads.add(claim);
    if (loads.size() > MAX_LOADS) {
      HashedQueue.remove(requireNonNull(loads.oldest()));
      log.note(Trouble.ENDLESS_LOADS, null);
    }
  }

  private void queueAsFill(Claim<K, L> claim) {
    claim.weakenKey();
    fills.add(claim);
    Claim<K, L> oldest = requireNonNull(fills.oldest());
    if (fills.size() > MAX_FILLS || (oldest != claim && oldest.key() == null)) {
      HashedQueue.remove(oldest);
    }
  }
}
