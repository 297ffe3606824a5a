package dev.larder.internal.store;

import static dev.larder.internal.store.Listeners.EVERYONE;
import static dev.larder.internal.store.Listeners.NOBODY;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.Offer;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Journal;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The changes that callers ask for. Each takes effect under the lock, is then told to the
 * listeners, and last disposes of what it displaced.
 */
public final class Writes<K, V> {
  /** In place of a {@link #tagMark}, for a value that no earlier eviction can have outdated. */
  public static final long NO_MARK = -1;

  /** Who writes, which decides what becomes of a value that is not stored. */
  public enum Writer {
    /** Gives the value away, hears of a failure to weigh it, and cannot see a cached null. */
    PUBLIC_API,
    /** Still has to return the value to its own caller, whatever the cache makes of it. */
    ADAPTER
  }

  private final Locking locking;
  private final Store<K, V> store;
  private final EntryTable<K, V> table;
  private final ExpiryRules rules;
  private final Intake<K, V> intake;
  private final Listeners<K, V> listeners;

  public Writes(
      Locking locking,
      Store<K, V> store,
      EntryTable<K, V> table,
      ExpiryRules rules,
      Intake<K, V> intake,
      FailureLog log) {
    this.locking = locking;
    this.store = store;
    this.table = table;
    this.rules = rules;
    this.intake = intake;
    listeners = new Listeners<>(log);
  }

  public void addListener(ChangeListener<K, V> listener) {
    listeners.add(listener);
  }

  /** Writes the value. A TTL given here is exact, and null leaves it to the settings. */
  public void put(K key, @Nullable V value, @Nullable Duration exactTtl, Tags tags, Writer writer) {
    write(prepare(key, value, exactTtl, tags, writer), NO_MARK, false, writer);
  }

  /** As {@link #put}, but only removes the key if one of the tags was evicted after the mark. */
  public void putSince(long mark, K key, @Nullable V value, @Nullable Duration ttl, Tags tags) {
    write(prepare(key, value, ttl, tags, Writer.ADAPTER), mark, false, Writer.ADAPTER);
  }

  /** Returns a number that grows with each eviction by tag, and has the later ones remembered. */
  public long tagMark() {
    return locking.call(() -> store.tagEvictions().markForWrite());
  }

  public boolean isEvictedSince(long mark, Tags tags) {
    return locking.call(() -> store.tagEvictions().hit(tags, mark));
  }

  /** Writes the value and returns null, or returns the entry that is in the way. */
  public @Nullable Entry<K, V> putIfAbsent(K key, @Nullable V value, Tags tags, Writer writer) {
    int hash = EntryTable.hash(key);
    // A value that is bound to lose is not announced or weighed.
    if (table.get(key, hash) != null) {
      Offer<K, V> loser = new Offer<>(new Entry<>(key, hash, value, Clock.NEVER), 1, 0, tags, null);
      Entry<K, V> obstacle = locking.call(() -> obstacleTo(loser, writer));
      if (obstacle != null) {
        return obstacle;
      }
    }
    return write(prepare(key, value, null, tags, writer), NO_MARK, true, writer);
  }

  /** Removes the key, or every key for null. Returns whether there was anything to remove. */
  public boolean remove(@Nullable K key) {
    return remove(key, EVERYONE, false, false);
  }

  /**
   * As {@link #remove(Object)}, for a change that was made elsewhere. Its hooks are left to the
   * background, since the thread that applies it serves other caches too.
   *
   * @param source the listener that knows of it already, or null if none is to hear of it
   */
  public boolean applyRemoval(@Nullable K key, @Nullable ChangeListener<K, V> source) {
    return remove(key, allBut(source), true, isRemote(source));
  }

  /** Returns the removal, yet to be made, of the entries that have one of the tags. */
  public TagRemoval tagRemoval(Tags tags) {
    return new TagRemoval(tags, locking, store, listeners, EVERYONE, false, false);
  }

  /**
   * As {@link #tagRemoval(Tags)}, for a change that was made elsewhere: see {@link #applyRemoval}.
   */
  public TagRemoval tagRemoval(Tags tags, @Nullable ChangeListener<K, V> source) {
    return new TagRemoval(tags, locking, store, listeners, allBut(source), true, isRemote(source));
  }

  private long allBut(@Nullable ChangeListener<K, V> source) {
    return source == null ? NOBODY : listeners.allBut(source);
  }

  private boolean isRemote(@Nullable ChangeListener<K, V> source) {
    return source != null && source.speaksForOtherInstances();
  }

  private Offer<K, V> prepare(
      K key, @Nullable V value, @Nullable Duration ttl, Tags tags, Writer writer) {
    return writer == Writer.PUBLIC_API
        ? intake.prepare(key, value, ttl, tags)
        : intake.prepareOrLog(key, value, ttl, tags);
  }

  private @Nullable Entry<K, V> write(
      Offer<K, V> offer, long tagMark, boolean onlyIfAbsent, Writer writer) {
    Entry<K, V> entry = offer.entry();
    Duration ttl = listeners.isEmpty() ? null : Clock.until(entry.deadline(), offer.now());
    Runnable hooks = Disposals.EMPTY_BATCH;
    long waiting = listeners.changing(EVERYONE, entry.key());
    try {
      boolean stored;
      locking.lock();
      try {
        Entry<K, V> obstacle = onlyIfAbsent ? obstacleTo(offer, writer) : null;
        if (obstacle != null) {
          return obstacle;
        }
        stored = store.write(offer, tagMark, writer == Writer.ADAPTER);
        if (stored) {
          store.journal().narrator().put(entry.key());
        }
      } finally {
        hooks = locking.unlock();
      }
      if (stored) {
        listeners.written(entry.key(), entry.value(), ttl, offer.tags());
      } else {
        listeners.removed(EVERYONE, entry.key());
      }
    } finally {
      listeners.settled(waiting, entry.key());
      hooks.run();
    }
    if (writer == Writer.PUBLIC_API) {
      offer.throwIfFailed();
    }
    return null;
  }

  private boolean remove(
      @Nullable K key, long audience, boolean hooksInBackground, boolean remote) {
    int hash = key == null ? 0 : EntryTable.hash(key);
    Journal journal = store.journal();
    if (remote) {
      journal.narrator().changedElsewhere(key);
    }
    Runnable hooks = Disposals.EMPTY_BATCH;
    long waiting = listeners.changing(audience, key);
    try {
      boolean removed;
      locking.lock();
      try {
        journal.setRemote(remote);
        removed =
            key == null
                ? store.clear(RemovalCause.EXPLICIT)
                : store.remove(key, hash, RemovalCause.EXPLICIT);
      } finally {
        journal.setRemote(false);
        hooks = locking.unlock(hooksInBackground);
      }
      listeners.removed(audience, key);
      return removed;
    } finally {
      listeners.settled(waiting, key);
      hooks.run();
    }
  }

  /** Returns the fresh entry that the offer loses to, having refused the offer, or else null. */
  private @Nullable Entry<K, V> obstacleTo(Offer<K, V> offer, Writer writer) {
    Entry<K, V> present = table.get(offer.entry().key(), offer.entry().hash());
    if (present == null
        || (writer == Writer.PUBLIC_API && present.value() == null)
        || !rules.use(present, rules.now())) {
      return null;
    }
    store.refuseFor(present, offer, writer == Writer.ADAPTER);
    return present;
  }
}
