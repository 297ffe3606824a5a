package dev.larder.internal.support;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A queue whose elements can also be found by key, like a {@code LinkedHashMap} whose elements are
 * their own nodes. So adding and removing cannot fail for lack of memory and call no key's code,
 * which lets them be part of a change that must happen whole. Not thread-safe.
 */
public final class HashedQueue<N extends HashedQueue.Node<N>> {
  private static final int FEW = 8;
  private static final int LONGEST_SEARCH = 16;

  /** An element, which is in at most one queue at a time. */
  public abstract static class Node<N extends Node<N>> {
    final int hash;
    @Nullable HashedQueue<N> queue;
    @Nullable N nextInBucket;
    @Nullable N previousInBucket;
    @Nullable N older;
    @Nullable N newer;

    /** The index that lists this element, by its number. */
    int listedIn;

    protected Node(int hash) {
      this.hash = hash;
    }

    /** Returns the key that {@link #find} finds this element by, or null if it has none. */
    protected @Nullable Object key() {
      return null;
    }

    public final int hash() {
      return hash;
    }

    public final boolean isQueued() {
      return queue != null;
    }

    /** Returns the element that was added after this one. */
    public final @Nullable N newer() {
      return newer;
    }

    /** Returns the next element that has this one's hash code. */
    public final @Nullable N nextWithSameHash() {
      return matching(nextInBucket, hash);
    }
  }

  /** Null while few elements share {@link #onlyBucket}, as in most queues of most caches. */
  private @Nullable N @Nullable [] buckets;

  private @Nullable N onlyBucket;
  private @Nullable N oldest;
  private @Nullable N newest;
  private int size;

  /**
   * Keeps keys that share a hash code from making searches quadratic, as far as a {@code HashMap}
   * can. Only searches write to it: it lacks the newest elements, and lists some that have left.
   */
  private @Nullable Map<Object, N> index;

  private int indexNumber = 1;

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public boolean contains(N node) {
    return node.queue == this;
  }

  public @Nullable N oldest() {
    return oldest;
  }

  /** Returns an element with this hash code. {@link Node#nextWithSameHash} gives the others. */
  public @Nullable N withHash(int hash) {
    return matching(bucket(hash), hash);
  }

  /** Returns the key's element. Unlike the other methods, this runs the key's code and can fail. */
  public @Nullable N find(Object key, int hash) {
    int passed = 0;
    for (N node = withHash(hash); node != null; node = node.nextWithSameHash()) {
      // A bucket has its newest elements first, so the index lists all from here on.
      if (node.listedIn == indexNumber || ++passed > LONGEST_SEARCH) {
        N listed = indexFrom(node).get(key);
        return listed != null && contains(listed) ? listed : null;
      }
      Object other = node.key();
      if (other == key || (other != null && key.equals(other))) {
        return node;
      }
    }
    return null;
  }

  /** Adds the element as the newest, taking it out of the queue that it is in. */
  public void add(N node) {
    prepare(node);
    link(node, newest, null);
  }

  /** As {@link #add}, ahead of all others. */
  public void addAsOldest(N node) {
    prepare(node);
    link(node, null, oldest);
  }

  /** Takes the element out of whichever queue it is in, if any. */
  public static <N extends Node<N>> void remove(N node) {
    HashedQueue<N> queue = node.queue;
    if (queue != null) {
      queue.unlink(node);
    }
  }

  public void clear() {
    for (N node = oldest; node != null; node = oldest) {
      unlink(node);
    }
  }

  private void prepare(N node) {
    remove(node);
    if (size >= (buckets == null ? FEW : buckets.length) && Integer.bitCount(size) == 1) {
      grow();
    }
  }

  private void link(N node, @Nullable N older, @Nullable N newer) {
    addToBucket(node);
    node.older = older;
    node.newer = newer;
    if (older == null) {
      oldest = node;
    } else {
      older.newer = node;
    }
    if (newer == null) {
      newest = node;
    } else {
      newer.older = node;
    }
    node.queue = this;
    size++;
  }

  private void unlink(N node) {
    if (node.previousInBucket == null) {
      setBucket(node.hash, node.nextInBucket);
    } else {
      node.previousInBucket.nextInBucket = node.nextInBucket;
    }
    if (node.nextInBucket != null) {
      node.nextInBucket.previousInBucket = node.previousInBucket;
    }
    if (node.older == null) {
      oldest = node.newer;
    } else {
      node.older.newer = node.newer;
    }
    if (node.newer == null) {
      newest = node.older;
    } else {
      node.newer.older = node.older;
    }
    node.nextInBucket = null;
    node.previousInBucket = null;
    node.older = null;
    node.newer = null;
    node.queue = null;
    if (--size == 0) {
      buckets = null;
    }
    if (index != null && index.size() > 2 * size) {
      dropIndex();
    }
  }

  private void grow() {
    @Nullable N[] grown;
    try {
      grown = newBuckets(4 * size);
    } catch (OutOfMemoryError e) {
      // Longer chains will do, until the size has doubled again.
      return;
    }
    buckets = grown;
    onlyBucket = null;
    for (N node = oldest; node != null; node = node.newer) {
      addToBucket(node);
    }
    dropIndex();
  }

  private void addToBucket(N node) {
    N next = bucket(node.hash);
    if (next != null) {
      next.previousInBucket = node;
    }
    node.nextInBucket = next;
    node.previousInBucket = null;
    node.listedIn = 0;
    setBucket(node.hash, node);
  }

  private @Nullable N bucket(int hash) {
    @Nullable N[] table = buckets;
    return table == null ? onlyBucket : table[hash & (table.length - 1)];
  }

  private void setBucket(int hash, @Nullable N first) {
    if (buckets == null) {
      onlyBucket = first;
    } else {
      buckets[hash & (buckets.length - 1)] = first;
    }
  }

  /** Returns the index, once it lists this element and the older ones that have its hash code. */
  private Map<Object, N> indexFrom(N first) {
    Map<Object, N> listed = index == null ? new HashMap<>() : index;
    index = listed;
    try {
      for (N node = first;
          node != null && node.listedIn != indexNumber;
          node = node.nextWithSameHash()) {
        Object key = node.key();
        if (key != null) {
          listed.put(key, node);
        }
        node.listedIn = indexNumber;
      }
    } catch (RuntimeException | Error e) {
      dropIndex();
      throw e;
    }
    return listed;
  }

  private void dropIndex() {
    index = null;
    indexNumber = indexNumber % Integer.MAX_VALUE + 1;
  }

  private static <N extends Node<N>> @Nullable N matching(@Nullable N node, int hash) {
    while (node != null && node.hash != hash) {
      node = node.nextInBucket;
    }
    return node;
  }

  @SuppressWarnings("unchecked")
  private static <N extends Node<N>> @Nullable N[] newBuckets(int count) {
    return (N[]) new Node<?>[count];
  }
}
