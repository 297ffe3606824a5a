package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.TagRemoval;
import dev.larder.internal.store.Writes;

/**
 * A cache as those use it who keep it in step with something outside: snapshots and Redis. They
 * hear of its changes, and apply changes that were made elsewhere. The removal hooks of those run
 * in the background, so no method here waits for user code.
 */
public final class Changes<K, V> {
  private final Writes<K, V> writes;
  private final Locking locking;
  private final Claims<K, ?> claims;
  private final ExpiryRules rules;

  Changes(Assembly<K, V> pieces) {
    writes = pieces.writes;
    locking = pieces.locking;
    claims = pieces.claims;
    rules = pieces.rules;
  }

  /** Adds a listener. Do so before the cache takes traffic. */
  public void addListener(ChangeListener<K, V> listener) {
    writes.addListener(listener);
  }

  /** Removes the key, and tells all listeners but the source. Returns whether it was fresh. */
  public boolean remove(K key, ChangeListener<K, V> source) {
    return writes.applyRemoval(requireNonNull(key), source);
  }

  /** Removes every key, and tells all listeners but the source. Returns whether there were any. */
  public boolean clear(ChangeListener<K, V> source) {
    return writes.applyRemoval(null, source);
  }

  /** Returns a removal by tag, yet to be made, that tells all listeners but the source. */
  public TagRemoval tagRemoval(Tags tags, ChangeListener<K, V> source) {
    return writes.tagRemoval(tags, source);
  }

  /** Removes the entries with one of the tags, and tells no listener. */
  public void discardTagged(Tags tags) {
    writes.tagRemoval(tags, null).alone();
  }

  /** Removes the key, and tells no listener. */
  public void discard(K key) {
    writes.applyRemoval(requireNonNull(key), null);
  }

  /** Removes every key, and tells no listener. */
  public void discardAll() {
    writes.applyRemoval(null, null);
  }

  /** Keeps every running load and fill from being stored. The entries stay. */
  public void voidLoads() {
    locking.run(claims::voidAll);
  }

  /**
   * While false every read and peek misses, stale windows included. Entries stay and writes go on.
   * This needs no memory, so it cannot fail.
   */
  public void setServing(boolean serving) {
    rules.setServing(serving);
  }
}
