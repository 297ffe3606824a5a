package dev.larder.spring.internal.redis;

import dev.larder.spring.internal.settings.InvalidSettingException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Decides in what form one cache's keys and values travel, and warns of those that cannot. */
final class Encoder {
  private static final Log LOG = LogFactory.getLog(Encoder.class);

  /** Warnings name a class, and classes can be generated without end. */
  private static final int MAX_WARNINGS = 100;

  /** Says that changes to single keys are clearing the whole cache. */
  final Notice clearing = new Notice();

  private final String cache;
  private final boolean sharesValues;
  private final Bodies bodies;
  private final Set<String> warnings = ConcurrentHashMap.newKeySet();

  Encoder(String cache, boolean sharesValues, Bodies bodies) {
    this.cache = cache;
    this.sharesValues = sharesValues;
    this.bodies = bodies;
  }

  boolean sharesValues() {
    return sharesValues;
  }

  /** Returns the {@link KeyText} under which a value is shared, or null if it stays local. */
  @Nullable String text(Object key) {
    return sharesValues ? KeyText.of(key, this::staysLocal) : null;
  }

  /** Returns the change that removes the key everywhere, if need be along with all other keys. */
  QueuedChange eviction(Object key) {
    byte[] body = bodies.encodeKey(key);
    if (body == null || body.length > Bodies.MAX_KEY_BYTES) {
      warnOfClearing(
          "a key of "
              + key.getClass().getName()
              + " may not be equal in another JVM, or takes over 64 KB, so a change to it"
              + " clears the whole cache on the other instances.");
      body = Bytes.NONE;
    }
    String text = KeyText.of(key, unsupported -> {});
    return text == null
        ? QueuedChange.evictLocal(KeyText.toRemove(key), body)
        : QueuedChange.evict(text, body);
  }

  /** Returns the message's key, or null unless it is sure to equal the one that was changed. */
  @Nullable Object keyOf(Message message) {
    Object key = bodies.decodeKey(message.key);
    if (key == null || message.entry.isEmpty()) {
      return key;
    }
    return message.entry.equals(KeyText.toRemove(key)) ? key : null;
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

  /** Returns the value of an entry as Redis holds it, or null if it cannot be read. */
  Bodies.@Nullable Decoded valueOf(byte[] entry) {
    return bodies.decode(entry, Session.HEADER);
  }

  /** Reports why a change to one key costs a cache all its entries. */
  void warnOfClearing(String text) {
    warnOnce(text);
    clearing.show(aboutCache(text));
  }

  private void warnOnce(String text) {
    if (warnings.size() < MAX_WARNINGS && warnings.add(text)) {
      LOG.warn(aboutCache(text));
    }
  }

  String aboutCache(String text) {
    return "In the cache " + InvalidSettingException.quote(cache) + ", " + text;
  }

  private void staysLocal(Class<?> type) {
    warnOnce(
        "entries whose key is or holds this "
            + type.getName()
            + " stay local. To share them, use text, numbers, enums, UUID or java.time, or"
            + " SimpleKeys, records or lists of these without an equals of their own, at most"
            + " 32 deep and 64 KB long.");
  }
}
