package dev.larder.internal.entry;

import dev.larder.internal.order.Occupant;
import dev.larder.internal.support.StackReserve;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries by key. Anyone may read, and only the holder of the lock writes. The entries are
 * their own bucket nodes, which saves 32 bytes each, and a cache miss on every read, over a {@link
 * ConcurrentHashMap}.
 *
 * <p>An unlinked entry keeps its {@code next}, so a reader standing on it still finds the rest of
 * the chain. Keys that would make a chain long go to a {@code ConcurrentHashMap} after all, whose
 * trees keep comparable keys with one hash code from making the cache quadratic.
 */
public final class EntryTable<K, V> {
  private static final VarHandle BUCKET = MethodHandles.arrayElementVarHandle(Entry[].class);
  private static final int INITIAL_BUCKETS = 4;
  private static final int MAX_CHAIN = 8;

  // The highest of the bits that an entry has for its hash, and the next.
  private static final int UNIQUE = Integer.highestOneBit(Occupant.HASH_MASK);
  private static final int INTEGER = UNIQUE >>> 1;
  private static final int NUMBER_BITS = Integer.numberOfTrailingZeros(INTEGER);

  private final CacheLock lock;
  private volatile @Nullable Entry<K, V>[] buckets = newBuckets(INITIAL_BUCKETS);
  private volatile @Nullable Map<K, Entry<K, V>> overflow;
  private volatile boolean growing;
  private int chained;

  public EntryTable(CacheLock lock) {
    this.lock = lock;
  }

  /**
   * Returns the key's hash code, spread so that its high bits count too. The commonest keys, small
   * numbers, get a hash that no other key has. A hit then need not fetch the stored key from
   * memory.
   */
  public static int hash(Object key) {
    if (key instanceof Long number && number >>> NUMBER_BITS == 0) {
      return spread(number.intValue()) | UNIQUE;
    }
    if (key instanceof Integer number && number >>> NUMBER_BITS == 0) {
      return spread(number) | UNIQUE | INTEGER;
    }
    return spread(Objects.requireNonNull(key, "A cache key must not be null").hashCode());
  }

  /** Returns each {@link #hash} that a key with this hash code can have. */
  public static int[] hashesOf(int hashCode) {
    int spread = spread(hashCode);
    return new int[] {spread, spread | UNIQUE, spread | UNIQUE | INTEGER};
  }

  /** Returns the {@link #hash} of a key with this hash code that is not a small number. */
  public static int spread(int hashCode) {
    return (hashCode ^ (hashCode >>> 16)) & (UNIQUE - 1);
  }

  /** Returns the key's entry, however old. */
  public @Nullable Entry<K, V> get(K key, int hash) {
    @Nullable Entry<K, V>[] searched = buckets;
    for (Entry<K, V> e = head(searched, hash); e != null; e = e.next()) {
      if (e.hash() == hash && (hash >= UNIQUE || e.key() == key || key.equals(e.key()))) {
        return e;
      }
    }
    // Growing splits the chains under a reader's feet, so a miss at that time proves nothing.
    if (growing || searched != buckets) {
      return getAfterGrowth(key, hash);
    }
    Map<K, Entry<K, V>> crowded = overflow;
    return crowded == null ? null : crowded.get(key);
  }

  /** Returns the keys with this hash. Those that no chain had room for are sought under no lock. */
  public List<K> keysWithHash(int hash) {
    List<Entry<K, V>> near = new ArrayList<>();
    lock.lockForHousekeeping();
    try {
      for (Entry<K, V> e = head(buckets, hash); e != null; e = e.next()) {
        near.add(e);
      }
    } finally {
      lock.unlock();
    }
    Map<K, Entry<K, V>> crowded = overflow;
    return Stream.concat(near.stream(), crowded == null ? Stream.of() : crowded.values().stream())
        .filter(entry -> entry.hash() == hash)
        .map(Entry::key)
        .toList();
  }

  /** Grows the table if it is due to, so that the next {@link #add} need not allocate. */
  public void reserve() {
    reserve(chained);
  }

  /** Grows the table until it suits this many entries. */
  public void reserve(int entries) {
    lock.assertHeld();
    while (entries > buckets.length - (buckets.length >> 2)) {
      grow();
    }
  }

  /**
   * Halves a table that is mostly empty, as often as it takes. Each chain is hung behind another,
   * which hides nothing from a reader.
   */
  public void shrink() {
    lock.assertHeld();
    while (buckets.length > INITIAL_BUCKETS && chained < buckets.length / 4 && canHalve()) {
      StackReserve.check();
      @Nullable Entry<K, V>[] halved = Arrays.copyOf(buckets, buckets.length / 2);
      for (int i = 0; i < halved.length; i++) {
        Entry<K, V> upper = buckets[halved.length + i];
        Entry<K, V> tail = halved[i];
        if (tail == null) {
          halved[i] = upper;
        } else {
          for (Entry<K, V> e = tail.next(); e != null; e = e.next()) {
            tail = e;
          }
          tail.setNext(upper);
        }
      }
      buckets = halved;
    }
  }

  /** Adds the entry of an absent key, or throws and changes nothing. */
  public void add(Entry<K, V> entry) {
    lock.assertHeld();
    Entry<K, V> head = head(buckets, entry.hash());
    if (length(head) < MAX_CHAIN) {
      entry.setNext(head);
      setHead(buckets, entry.hash(), entry);
      chained++;
    } else {
      putInOverflow(entry);
    }
  }

  /**
   * Puts an entry in the place of its key's old one, so that no reader finds neither, or throws and
   * changes nothing.
   */
  public void replace(Entry<K, V> old, Entry<K, V> entry) {
    lock.assertHeld();
    entry.setNext(old.next());
    if (!redirect(old, entry)) {
      putInOverflow(entry);
    }
  }

  public void remove(Entry<K, V> entry) {
    lock.assertHeld();
    if (redirect(entry, entry.next())) {
      chained--;
      return;
    }
    Map<K, Entry<K, V>> crowded = overflow();
    if (!crowded.remove(entry.key(), entry)) {
      crowded = without(entry, crowded);
    }
    overflow = crowded.isEmpty() ? null : crowded;
  }

  public int size() {
    Map<K, Entry<K, V>> crowded = overflow;
    return chained + (crowded == null ? 0 : crowded.size());
  }

  /** Empties the table, or throws and leaves it as it was. */
  public void clear() {
    lock.assertHeld();
    buckets = newBuckets(INITIAL_BUCKETS);
    overflow = null;
    chained = 0;
  }

  /** Keys that were chosen to collide must not be joined into one long chain. */
  private boolean canHalve() {
    int half = buckets.length / 2;
    for (int i = 0; i < half; i++) {
      if (length(buckets[i]) + length(buckets[half + i]) > 2 * MAX_CHAIN) {
        return false;
      }
    }
    return true;
  }

  private int length(@Nullable Entry<K, V> head) {
    int length = 0;
    for (Entry<K, V> e = head; e != null; e = e.next()) {
      length++;
    }
    return length;
  }

  private @Nullable Entry<K, V> getAfterGrowth(K key, int hash) {
    lock.lock();
    try {
      return get(key, hash);
    } finally {
      lock.unlock();
    }
  }

  /** A map cannot find a key that was modified after it was put, so it is copied without it. */
  private Map<K, Entry<K, V>> without(Entry<K, V> entry, Map<K, Entry<K, V>> crowded) {
    Map<K, Entry<K, V>> copy = new ConcurrentHashMap<>();
    for (Entry<K, V> other : crowded.values()) {
      if (other != entry) {
        copy.put(other.key(), other);
      }
    }
    return copy;
  }

  /** Makes what points to the entry point to the target. Returns false if it is in no chain. */
  private boolean redirect(Entry<K, V> entry, @Nullable Entry<K, V> target) {
    Entry<K, V> e = head(buckets, entry.hash());
    if (e == entry) {
      setHead(buckets, entry.hash(), target);
      return true;
    }
    for (; e != null; e = e.next()) {
      if (e.next() == entry) {
        e.setNext(target);
        return true;
      }
    }
    return false;
  }

  /** Splits each chain in two. Links only ever skip ahead, so no reader can run in a circle. */
  private void grow() {
    StackReserve.check();
    @Nullable Entry<K, V>[] old = buckets;
    @Nullable Entry<K, V>[] grown = newBuckets(2 * old.length);
    @Nullable Entry<K, V>[] tails = newBuckets(2);
    growing = true;
    for (Entry<K, V> head : old) {
      for (Entry<K, V> e = head; e != null; e = e.next()) {
        int half = (e.hash() & old.length) == 0 ? 0 : 1;
        Entry<K, V> tail = tails[half];
        if (tail == null) {
          setHead(grown, e.hash(), e);
        } else {
          tail.setNext(e);
        }
        tails[half] = e;
      }
      for (int half = 0; half < 2; half++) {
        Entry<K, V> tail = tails[half];
        if (tail != null) {
          tail.setNext(null);
          tails[half] = null;
        }
      }
    }
    buckets = grown;
    growing = false;
  }

  private void putInOverflow(Entry<K, V> entry) {
    StackReserve.check();
    Map<K, Entry<K, V>> crowded = overflow();
    try {
      crowded.put(entry.key(), entry);
    } catch (OutOfMemoryError e) {
      // The map grows after it has taken the entry, and works without growing.
      if (crowded.get(entry.key()) != entry) {
        throw e;
      }
    }
  }

  private Map<K, Entry<K, V>> overflow() {
    Map<K, Entry<K, V>> crowded = overflow;
    if (crowded == null) {
      crowded = new ConcurrentHashMap<>();
      overflow = crowded;
    }
    return crowded;
  }

  @SuppressWarnings("unchecked")
  private @Nullable Entry<K, V> head(@Nullable Entry<K, V>[] table, int hash) {
    return (Entry<K, V>) BUCKET.getAcquire(table, hash & (table.length - 1));
  }

  private void setHead(@Nullable Entry<K, V>[] table, int hash, @Nullable Entry<K, V> entry) {
    BUCKET.setRelease(table, hash & (table.length - 1), entry);
  }

  @SuppressWarnings("unchecked")
  private static <K, V> @Nullable Entry<K, V>[] newBuckets(int count) {
    return (Entry<K, V>[]) new Entry<?, ?>[count];
  }
}
