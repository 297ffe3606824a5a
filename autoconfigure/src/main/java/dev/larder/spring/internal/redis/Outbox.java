package dev.larder.spring.internal.redis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One cache's changes that Redis has not confirmed: at most a clear, and after it the last change
 * of each key. When it is full, puts lose their values, and then everything becomes one clear.
 */
final class Outbox {
  static final int MAX_CHANGES = 10_000;
  static final int MAX_BYTES = 16 << 20;

  /** What the outboxes of all caches may hold together. */
  static final int MAX_TOTAL_BYTES = 128 << 20;

  static final int BATCH_CHANGES = 100;
  static final int BATCH_BYTES = 1 << 20;

  /** About what the objects of one change take besides its text and bodies. */
  private static final int OVERHEAD = 200;

  private final Map<String, QueuedChange> bySubject = new LinkedHashMap<>();
  private final Budget.Share share;
  private boolean clearDue;

  /** The clear as a batch carries it. A later clear forgets it, so that it cannot be confirmed. */
  private @Nullable QueuedChange clearSent;

  private long bytes;
  private int failures;
  private CompletableFuture<?> nextAnswer = new CompletableFuture<>();

  Outbox(Budget.Share share) {
    this.share = share;
  }

  /** Returns false if there was no room, so that the whole queue has become a clear. */
  synchronized boolean add(QueuedChange change) {
    forget(bySubject.remove(change.subject));
    QueuedChange kept = fits(change, MAX_BYTES) ? change : change.withoutValue();
    // Keys get room of their own, or a queue that is full of values would collapse at once.
    if (bySubject.size() == MAX_CHANGES || !fits(kept, 2L * MAX_BYTES)) {
      addClear();
      return false;
    }
    bySubject.put(kept.subject, kept);
    bytes += kept.size();
    share.add(kept.size() + OVERHEAD);
    return true;
  }

  /** Allocates nothing, so it can stand in for a change that a full heap kept from being queued. */
  synchronized void addClear() {
    clearDue = true;
    clearSent = null;
    bySubject.clear();
    bytes = 0;
    share.add(-share.used());
  }

  /** Returns the oldest changes. They stay here until they are {@linkplain #confirm confirmed}. */
  synchronized List<QueuedChange> batch() {
    List<QueuedChange> batch = new ArrayList<>();
    if (clearDue) {
      clearSent = QueuedChange.clear();
      batch.add(clearSent);
    }
    long size = 0;
    for (QueuedChange change : bySubject.values()) {
      if (batch.size() == BATCH_CHANGES || size >= BATCH_BYTES) {
        break;
      }
      batch.add(change);
      size += change.weight();
    }
    return batch;
  }

  /** Removes these changes, but none that has replaced them, and wakes whoever waits. */
  void confirm(List<QueuedChange> batch) {
    synchronized (this) {
      failures = 0;
      for (QueuedChange change : batch) {
        if (change == clearSent) {
          clearDue = false;
        } else if (bySubject.remove(change.subject, change)) {
          forget(change);
        }
      }
    }
    wakeLookups();
  }

  /** Records that a batch was not confirmed. The lookups that wait for it can stop. */
  void failed() {
    synchronized (this) {
      failures++;
    }
    wakeLookups();
  }

  /**
   * Returns null if Redis has every change to this entry, and otherwise a future that says when to
   * ask again.
   */
  synchronized @Nullable CompletableFuture<?> pending(String entry) {
    return clearDue || bySubject.containsKey(entry) ? nextAnswer : null;
  }

  synchronized int size() {
    return bySubject.size() + (clearDue ? 1 : 0);
  }

  /** Returns about how much memory the changes take. */
  long memory() {
    return share.used();
  }

  /** See {@link Budget.Share#leave}. */
  void leave() {
    share.leave();
  }

  /** Returns how many batches in a row have failed. */
  synchronized int failures() {
    return failures;
  }

  private boolean fits(QueuedChange change, long limit) {
    return bytes + change.size() <= limit && share.hasRoomFor(change.size() + OVERHEAD);
  }

  private void forget(@Nullable QueuedChange change) {
    if (change != null) {
      bytes -= change.size();
      share.add(-(change.size() + OVERHEAD));
    }
  }

  private void wakeLookups() {
    CompletableFuture<?> answered;
    synchronized (this) {
      answered = nextAnswer;
      nextAnswer = new CompletableFuture<>();
    }
    answered.complete(null);
  }
}
