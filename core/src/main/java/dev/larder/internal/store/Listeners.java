package dev.larder.internal.store;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.StackReserve;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cache's {@link ChangeListener}s. Telling them allocates nothing and never throws, so a change
 * that has happened is always told. A set of listeners is a bit mask.
 */
final class Listeners<K, V> {
  static final long NOBODY = 0;
  static final long EVERYONE = -1;

  private final FailureLog log;
  private volatile List<ChangeListener<K, V>> listeners = List.of();

  Listeners(FailureLog log) {
    this.log = log;
  }

  synchronized void add(ChangeListener<K, V> listener) {
    if (listeners.size() == Long.SIZE) {
      throw new IllegalStateException("A cache has at most " + Long.SIZE + " listeners");
    }
    List<ChangeListener<K, V>> more = new ArrayList<>(listeners);
    more.add(listener);
    listeners = List.copyOf(more);
  }

  boolean isEmpty() {
    return listeners.isEmpty();
  }

  long allBut(ChangeListener<K, V> source) {
    int index = listeners.indexOf(source);
    return index < 0 ? EVERYONE : ~(1L << index);
  }

  /** Returns those that are to hear of the change's end. It alone may throw, for lack of stack. */
  long changing(long audience, @Nullable K key) {
    if (isEmpty()) {
      return NOBODY;
    }
    // A change that a snapshot or another instance does not hear of would be undone by them.
    StackReserve.check();
    return tell(audience, Event.CHANGING, key, null, null, Tags.NONE);
  }

  /** Tells of a removal, or for null of a clear. */
  void removed(long audience, @Nullable K key) {
    tell(audience, key == null ? Event.CLEARED : Event.REMOVED, key, null, null, Tags.NONE);
  }

  void written(K key, @Nullable V value, @Nullable Duration ttl, Tags tags) {
    tell(EVERYONE, Event.WRITTEN, key, value, ttl, tags);
  }

  void tagsRemoved(long audience, Tags tags) {
    tell(audience, Event.TAGS_REMOVED, null, null, null, tags);
  }

  void settled(long audience, @Nullable K key) {
    tell(audience, Event.SETTLED, key, null, null, Tags.NONE);
  }

  /** Returns those that returned normally. */
  private long tell(
      long audience,
      Event event,
      @Nullable K key,
      @Nullable V value,
      @Nullable Duration ttl,
      Tags tags) {
    List<ChangeListener<K, V>> all = listeners;
    long told = NOBODY;
    for (int i = 0; i < all.size(); i++) {
      if ((audience >>> i & 1) != 0) {
        try {
          tell(all.get(i), event, key, value, ttl, tags);
          told |= 1L << i;
        } catch (Throwable failure) {
          log.report("recording a change failed", failure);
        }
      }
    }
    return told;
  }

  private void tell(
      ChangeListener<K, V> listener,
      Event event,
      @Nullable K key,
      @Nullable V value,
      @Nullable Duration ttl,
      Tags tags) {
    switch (event) {
      case CHANGING -> listener.changing(key);
      case WRITTEN -> listener.written(requireNonNull(key), value, ttl, tags);
      case REMOVED -> listener.removed(requireNonNull(key));
      case TAGS_REMOVED -> listener.tagsRemoved(tags);
      case CLEARED -> listener.cleared();
      case SETTLED -> listener.settled(key);
    }
  }

  private enum Event {
    CHANGING,
    WRITTEN,
    REMOVED,
    TAGS_REMOVED,
    CLEARED,
    SETTLED
  }
}
