package dev.larder.internal.support;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A queue whose elements can also be found by hash code, like a {@code LinkedHashMap} whose
 * elements are their own nodes. So adding and removing cannot fail for lack of memory and call no
 * key's code, which lets them be part of a change that must happen whole. Not thread-safe.
 */
public final class HashedQueue<N extends HashedQueue.Node<N>> {
  private static final int INITIAL_BUCKETS = 8;

  /** An element, which is in at most one queue at a time. */
  public abstract static class Node<N extends Node<N>> {
    final int hash;
    @Nullable HashedQueue<N> queue;
    @Nullable N sameBucket;
    @Nullable N older;
    @Nullable N newer;

    protected Node(int hash) {
      this.hash = hash;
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
      return matching(sameBucket, hash);
    }
  }

  /** Kept, so that a queue which has emptied can give its memory back without allocating. */
  private final @Nullable N[] initialBuckets = newBuckets(INITIAL_BUCKETS);

  private @Nullable N[] buckets = initialBuckets;
  private @Nullable N oldest;
  private @Nullable N newest;
  private int size;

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
    return size == 0 ? null : matching(buckets[hash & (buckets.length - 1)], hash);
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
    if (size >= buckets.length && Integer.bitCount(size) == 1) {
      grow();
    }
  }

  private void link(N node, @Nullable N older, @Nullable N newer) {
    int bucket = node.hash & (buckets.length - 1);
    node.sameBucket = buckets[bucket];
    buckets[bucket] = node;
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
    int bucket = node.hash & (buckets.length - 1);
    N before = null;
    for (N each = buckets[bucket]; each != null && each != node; each = each.sameBucket) {
      before = each;
    }
    if (before == null) {
      buckets[bucket] = node.sameBucket;
    } else {
      before.sameBucket = node.sameBucket;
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
    node.sameBucket = null;
    node.older = null;
    node.newer = null;
    node.queue = null;
    if (--size == 0) {
      buckets = initialBuckets;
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
    Arrays.fill(initialBuckets, null);
    for (N node = oldest; node != null; node = node.newer) {
      int bucket = node.hash & (grown.length - 1);
      node.sameBucket = grown[bucket];
      grown[bucket] = node;
    }
    buckets = grown;
  }

  private static <N extends Node<N>> @Nullable N matching(@Nullable N node, int hash) {
    while (node != null && node.hash != hash) {
      node = node.sameBucket;
    }
    return node;
  }

  @SuppressWarnings("unchecked")
  private static <N extends Node<N>> @Nullable N[] newBuckets(int count) {
    return (N[]) new Node<?>[count];
  }
}
