package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import dev.larder.spring.internal.codec.KeyBytes;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Queues one cache's own changes for Redis. If a change cannot be queued, for whatever reason, a
 * clear is queued in its place.
 *
 * <p>A change removes the entry in Redis in either mode, so that instances may differ in their mode
 * during a rolling deploy.
 */
final class Announcer implements ChangeListener<Object, Object> {
  final Notice overflow = new Notice();

  private final Engine<Object, Object> engine;
  private final Encoder encoder;
  private final Outbox outbox;
  private final TagOutbox tagEvictions;
  private final ClusterCounters counters;
  private final Runnable onQueued;
  private final ChangingKeys changing = new ChangingKeys();

  Announcer(
      Engine<Object, Object> engine,
      Encoder encoder,
      Outbox outbox,
      TagOutbox tagEvictions,
      ClusterCounters counters,
      Runnable onQueued) {
    this.engine = engine;
    this.encoder = encoder;
    this.outbox = outbox;
    this.tagEvictions = tagEvictions;
    this.counters = counters;
    this.onQueued = onQueued;
  }

  /**
   * Tells whether a change to the key may have taken effect here without being in the outbox yet.
   * Redis would then still answer with the old value. Ask this before asking the outbox.
   */
  boolean isChanging(Object key) {
    return changing.mayInclude(key);
  }

  @Override
  public boolean speaksForOtherInstances() {
    return true;
  }

  @Override
  public void changing(@Nullable Object key) {
    if (encoder.sharesValues()) {
      changing.add(key);
    }
  }

  @Override
  public void settled(@Nullable Object key) {
    if (encoder.sharesValues()) {
      changing.remove(key);
    }
    KeyBytes.forget();
  }

  @Override
  public void removed(Object key) {
    try {
      queue(encoder.eviction(key));
    } catch (RuntimeException | Error e) {
      cleared();
      throw e;
    }
  }

  @Override
  public void written(Object key, @Nullable Object value, @Nullable Duration ttl, Tags tags) {
    try {
      Duration fresh = ttl == null ? Ttl.LONGEST : ttl;
      Ttl life = encoder.keepFor(fresh);
      QueuedChange change = encoder.eviction(key);
      byte[] body = encoder.text(key) == null ? null : encoder.valueBody(value, fresh, tags);
      if (body != null) {
        // In this order, since an eviction that is over no longer shows but has taken the value.
        BooleanSupplier held =
            () -> !tagEvictions.isEvicting(tags, encoder.name) && holds(key, value);
        change = change.withValue(new QueuedChange.Value(body, life, held));
      }
      queue(change);
    } catch (RuntimeException | Error e) {
      cleared();
      throw e;
    }
  }

  @Override
  public void tagsRemoved(Tags tags) {
    try {
      tagEvictions.made(tags, encoder.name);
    } catch (RuntimeException | Error e) {
      cleared();
      throw e;
    }
  }

  @Override
  public void cleared() {
    outbox.addClear();
    onQueued.run();
  }

  /** Sends an eviction for an entry that ends here without a change. */
  void ended(Object key) {
    try {
      removed(key);
    } finally {
      KeyBytes.forget();
    }
  }

  private void queue(QueuedChange change) {
    boolean fitted = outbox.add(change);
    onQueued.run();
    if (!fitted) {
      counters.overflows.increment();
      overflow.report(
          encoder.aboutCache(
              "changes came faster than Redis took them and filled the queue, so they are sent as"
                  + " a clear of the whole cache."));
    }
  }

  /**
   * Runs on the sender's thread, where a key's own methods may fail. Its put is then an eviction.
   */
  @SuppressWarnings("ReferenceEquality") // An equal value may be another write's.
  private boolean holds(Object key, @Nullable Object value) {
    try {
      return engine.peek(key) == value && (value != null || engine.containsKey(key));
    } catch (RuntimeException e) {
      return false;
    }
  }
}
