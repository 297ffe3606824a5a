package dev.larder.spring.internal.redis;

import dev.larder.internal.entry.Tags;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * This instance's tag evictions that Redis has not confirmed. They belong to no one cache, since
 * each may reach caches that were never made here. When it is full, they become one eviction of
 * every tag.
 */
final class TagOutbox {
  private static final int MAX_BYTES = 16 << 20;

  final Notice overflow = new Notice();

  private final Runnable onQueued;

  /** The evictions that are queued, or even sent, while they still work through local caches. */
  private final Queue<TagEviction> underWay = new ConcurrentLinkedQueue<>();

  private final Set<TagEviction> waiting = new LinkedHashSet<>();
  private long bytes;
  private boolean everythingDue;

  /** The batch that was taken from those and is not yet confirmed. */
  private List<TagEviction> sending = List.of();

  // Evictions are numbered, so that a lookup waits for those before it and for no later one.
  private long lastAdded;
  private long lastSending;
  private long lastConfirmed;

  private int failures;
  private CompletableFuture<?> nextAnswer = new CompletableFuture<>();

  TagOutbox(Runnable onQueued) {
    this.onQueued = onQueued;
  }

  /**
   * Queues an eviction that the local caches are about to make, so that none of them queues it
   * again, and their removal hooks do not hold it up. Returns what to run when they have made it.
   */
  @SuppressWarnings("ReferenceEquality") // Another thread may be making an equal one.
  Runnable begin(Tags tags, List<String> caches) {
    TagEviction own = new TagEviction(tags, caches);
    Runnable end = () -> underWay.removeIf(other -> other == own);
    underWay.add(own);
    add(own);
    return end;
  }

  /** Queues an eviction that one cache has made, unless it is part of one that has begun. */
  @SuppressWarnings("ReferenceEquality") // An equal one may have been sent before a later change.
  void made(Tags tags, String cache) {
    if (underWay.stream().noneMatch(begun -> begun.tags() == tags && begun.covers(cache))) {
      add(new TagEviction(tags, List.of(cache)));
    }
  }

  /** Tells whether an entry that the cache still holds is about to be evicted. */
  boolean isEvicting(Tags tags, String cache) {
    return underWay.stream().anyMatch(begun -> begun.covers(cache) && begun.tags().overlaps(tags));
  }

  private void add(TagEviction eviction) {
    boolean fitted = false;
    try {
      fitted = eviction.split().stream().allMatch(this::fit);
    } finally {
      if (!fitted) {
        addEverything();
      }
      onQueued.run();
    }
    if (!fitted) {
      overflow.report(
          "Tag evictions came faster than Redis took them and filled their queue, so they are sent"
              + " as a clear of every cache that has tags.");
    }
  }

  private synchronized boolean fit(TagEviction eviction) {
    if (everythingDue || waiting.contains(eviction)) {
      return true;
    }
    int memory = eviction.memory();
    if (bytes + memory > MAX_BYTES) {
      return false;
    }
    waiting.add(eviction);
    bytes += memory;
    lastAdded++;
    return true;
  }

  /** Allocates nothing, so it can stand in for what a full heap kept from being queued. */
  private synchronized void addEverything() {
    everythingDue = true;
    waiting.clear();
    bytes = 0;
    lastAdded++;
  }

  /** Returns the oldest evictions, and the same ones again until they are confirmed. */
  synchronized List<TagEviction> batch() {
    if (sending.isEmpty()) {
      sending = everythingDue ? List.of(TagEviction.EVERYTHING) : oldest();
      // Only now, when nothing can fail for lack of memory any more.
      everythingDue = false;
      for (int i = 0; i < sending.size(); i++) {
        bytes -= waiting.remove(sending.get(i)) ? sending.get(i).memory() : 0;
      }
      lastSending = lastAdded - waiting.size();
    }
    return sending;
  }

  private List<TagEviction> oldest() {
    List<TagEviction> batch = new ArrayList<>();
    long weight = 0;
    Iterator<TagEviction> all = waiting.iterator();
    while (all.hasNext() && batch.size() < Outbox.BATCH_CHANGES && weight < Outbox.BATCH_BYTES) {
      TagEviction next = all.next();
      batch.add(next);
      weight += next.weight();
    }
    return batch;
  }

  /** Records whether Redis has confirmed the batch, and wakes the lookups that wait. */
  void answered(boolean confirmed) {
    CompletableFuture<?> answer;
    synchronized (this) {
      failures = confirmed ? 0 : failures + 1;
      if (confirmed) {
        sending = List.of();
        lastConfirmed = lastSending;
      }
      answer = nextAnswer;
      nextAnswer = new CompletableFuture<>();
    }
    answer.complete(null);
  }

  /** Returns the number of the last eviction so far. */
  synchronized long last() {
    return lastAdded;
  }

  /**
   * Returns null if Redis has every eviction up to this number, and otherwise a future that says
   * when to ask again.
   */
  synchronized @Nullable CompletableFuture<?> pending(long number) {
    return lastConfirmed < number ? nextAnswer : null;
  }

  synchronized int size() {
    return sending.size() + waiting.size() + (everythingDue ? 1 : 0);
  }

  /** Returns how many batches in a row have failed. */
  synchronized int failures() {
    return failures;
  }
}
