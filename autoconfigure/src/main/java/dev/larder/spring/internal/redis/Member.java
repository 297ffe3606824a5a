package dev.larder.spring.internal.redis;

import dev.larder.internal.ChangeListener;
import dev.larder.internal.InternalLarder;
import dev.larder.spring.internal.settings.InvalidSettingException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * One clustered cache: queues its changes, and applies those of the other instances.
 *
 * <p>A change removes the entry in Redis in either mode, so that instances may differ in their mode
 * during a rolling deploy.
 */
final class Member implements ChangeListener<Object, Object> {
  private static final Log LOG = LogFactory.getLog(Member.class);

  /** The cache's name as the application knows it. */
  final String label;

  /** The cache's name as Redis knows it. */
  final String name;

  final InternalLarder<Object, Object> engine;
  final boolean shared;
  final Outbox outbox = new Outbox();
  final Counts counts = new Counts();

  private final Bodies bodies;
  private final Consumer<Member> onQueued;
  private final Set<String> warnings = ConcurrentHashMap.newKeySet();

  Member(
      String label,
      InternalLarder<Object, Object> engine,
      boolean shared,
      Bodies bodies,
      Consumer<Member> onQueued) {
    this.label = label;
    this.name = Layout.escape(label);
    this.engine = engine;
    this.shared = shared;
    this.bodies = bodies;
    this.onQueued = onQueued;
  }

  // Between a change and our hearing of it, a reader may miss and fetch the old value from Redis.
  // Once the change is queued lookups wait for it, so each method below queues it and then removes
  // again, which drops such a copy or voids its fill.

  @Override
  public void removed(Object key) {
    queue(eviction(key));
    if (shared) {
      engine.remove(key, this);
    }
  }

  @Override
  public void written(Object key, @Nullable Object value, @Nullable Duration ttl) {
    Ttl life = Ttl.fromNow(ttl == null ? Ttl.LONGEST : ttl);
    Change change = eviction(key);
    boolean sharable = shared && !change.entry.isEmpty();
    byte[] body = sharable ? valueBody(value) : null;
    if (body != null) {
      change = change.withValue(new Change.Value(body, life, () -> holds(key, value)));
    }
    queue(change);
    if (sharable && !holds(key, value)) {
      engine.remove(key, this);
    }
  }

  @Override
  public void cleared() {
    outbox.addClear();
    onQueued.accept(this);
    if (shared) {
      engine.clear(this);
    }
  }

  /** Applies another instance's change. */
  void apply(Message message) {
    counts.received.increment();
    if (message.key.length == 0) {
      engine.clear(this);
      return;
    }
    if (drop(message.key)) {
      return;
    }
    if (shared) {
      // This release may know the key by another text, whose entry the sender has left in Redis.
      counts.resets.increment();
      cleared();
    } else {
      reset();
    }
  }

  /** Drops the local entries, because some changes will never be heard of. */
  void reset() {
    counts.resets.increment();
    engine.clear(this);
  }

  /** Returns the key's {@link KeyText}, or null if it has none, so that its entry stays local. */
  @Nullable String text(Object key) {
    return KeyText.of(key, this::staysLocal);
  }

  /** Returns the value as Redis is to hold it, or null if it stays local. */
  byte @Nullable [] valueBody(@Nullable Object value) {
    byte[] body = bodies.encode(value);
    if (value != null && body != null && body.length > Bodies.MAX_VALUE_BYTES) {
      warnOnce("values of " + value.getClass().getName() + " over 4 MB stay local.");
      return null;
    }
    return body;
  }

  /** Returns false if this release cannot make a working key of the body. */
  private boolean drop(byte[] keyBody) {
    Object key = bodies.decodeKey(keyBody);
    if (key == null) {
      return false;
    }
    try {
      engine.remove(key, this);
      return true;
    } catch (RuntimeException fromHashCodeOrEquals) {
      return false;
    }
  }

  /** A key that is equal only to itself, or by a transient field, would match nothing elsewhere. */
  private boolean comesBackEqual(Object key, byte[] body) {
    try {
      return key.equals(bodies.decodeKey(body));
    } catch (RuntimeException e) {
      return false;
    }
  }

  private Change eviction(Object key) {
    String text = text(key);
    byte[] body = bodies.encode(key);
    if (body == null
        || body.length > Bodies.MAX_KEY_BYTES
        || (text == null && !comesBackEqual(key, body))) {
      warnOnce(
          "a key of "
              + key.getClass().getName()
              + " does not come back equal from the codec, or takes over 64 KB, so a change to it"
              + " clears the whole cache on the other instances.");
      body = Bytes.NONE;
    }
    return Change.evict(text == null ? "" : text, body);
  }

  private void queue(Change change) {
    outbox.add(change);
    onQueued.accept(this);
  }

  @SuppressWarnings("ReferenceEquality") // An equal value may be another write's.
  private boolean holds(Object key, @Nullable Object value) {
    return engine.peek(key) == value && (value != null || engine.containsKey(key));
  }

  private void staysLocal(Class<?> type) {
    if (shared) {
      warnOnce(
          "entries whose key is or holds this "
              + type.getName()
              + " stay local. To share them, use text, numbers, enums, UUID or java.time, or"
              + " records (without an equals of their own), lists or SimpleKeys of these, at most"
              + " 32 deep and 64 KB long.");
    }
  }

  private void warnOnce(String text) {
    if (warnings.add(text)) {
      LOG.warn("In the cache " + InvalidSettingException.quote(label) + ", " + text);
    }
  }
}
