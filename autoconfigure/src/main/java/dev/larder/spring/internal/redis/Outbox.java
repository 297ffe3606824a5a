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
  static final int BATCH_CHANGES = 100;
  static final int BATCH_BYTES = 1 << 20;

  private final Map<String, Change> bySubject = new LinkedHashMap<>();
  private @Nullable Change clear;
  private long bytes;
  private long collapses;
  private CompletableFuture<?> progress = new CompletableFuture<>();

  synchronized void add(Change change) {
    String subject = change.subject();
    forget(bySubject.remove(subject));
    Change kept = bytes + change.size() > MAX_BYTES ? change.withoutValue() : change;
    // Keys get room of their own, or a queue that is full of values would collapse at once.
    if (bySubject.size() == MAX_CHANGES || bytes + kept.size() > 2L * MAX_BYTES) {
      collapses++;
      addClear();
    } else {
      bySubject.put(subject, kept);
      bytes += kept.size();
    }
  }

  synchronized void addClear() {
    bySubject.clear();
    bytes = 0;
    clear = Change.clear();
  }

  /** Returns the oldest changes. They stay here until they are {@linkplain #confirm confirmed}. */
  synchronized List<Change> batch() {
    List<Change> batch = new ArrayList<>();
    if (clear != null) {
      batch.add(clear);
    }
    long size = 0;
    for (Change change : bySubject.values()) {
      if (batch.size() == BATCH_CHANGES || size >= BATCH_BYTES) {
        break;
      }
      batch.add(change);
      size += change.size();
    }
    return batch;
  }

  /** Removes these changes, but none that has replaced them, and wakes whoever waits. */
  void confirm(List<Change> batch) {
    CompletableFuture<?> made;
    synchronized (this) {
      for (Change change : batch) {
        if (change == clear) {
          clear = null;
        } else if (bySubject.remove(change.subject(), change)) {
          forget(change);
        }
      }
      made = progress;
      progress = new CompletableFuture<>();
    }
    made.complete(null);
  }

  /**
   * Returns null if Redis has every change to this entry, and otherwise a future that says when to
   * ask again.
   */
  synchronized @Nullable CompletableFuture<?> pending(String entry) {
    return clear != null || bySubject.containsKey(entry) ? progress : null;
  }

  synchronized int size() {
    return bySubject.size() + (clear == null ? 0 : 1);
  }

  synchronized long collapses() {
    return collapses;
  }

  private void forget(@Nullable Change change) {
    if (change != null) {
      bytes -= change.size();
    }
  }
}
