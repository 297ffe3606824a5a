package dev.larder.spring.internal.redis;

import dev.larder.internal.Access;
import dev.larder.internal.entry.StaleWindows;
import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.settings.InvalidSettingException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Decides in what form one cache's keys and values travel, and warns of those that cannot. */
final class Encoder {
  private static final Log LOG = LogFactory.getLog(Encoder.class);

  /** Warnings name a class, and classes can be generated without end. */
  private static final int MAX_WARNINGS = 100;

  private static final TagText.Line NO_TAGS = new TagText.Line(Tags.NONE, Session.HEADER);

  /** Says that changes to single keys are clearing the whole cache. */
  final Notice clearing = new Notice();

  /** The cache's name as Redis knows it. */
  final String name;

  private final String cache;
  private final boolean sharesValues;
  private final Supplier<String> tagScheme;
  private final Bodies bodies;
  private final Set<String> warnings = ConcurrentHashMap.newKeySet();

  /** How long Redis keeps a value past its TTL. */
  private final Duration stale;

  /** Whether values get a {@link Label}. The others stay readable for release d95b9a6. */
  private final boolean labels;

  Encoder(
      String cache,
      boolean sharesValues,
      Supplier<String> tagScheme,
      Bodies bodies,
      Access<?, ?> settings) {
    this.cache = cache;
    this.name = KeyNames.escape(cache);
    this.sharesValues = sharesValues;
    this.tagScheme = tagScheme;
    this.bodies = bodies;
    // Not serve-stale-once, whose one reader would become one for every lookup.
    StaleWindows windows = settings.staleWindows();
    long nanos = Math.max(windows.whileRevalidate(), windows.ifError());
    this.stale = Duration.ofNanos(nanos).truncatedTo(ChronoUnit.MILLIS);
    this.labels = !stale.isZero() || settings.refreshes();
  }

  boolean sharesValues() {
    return sharesValues;
  }

  /** Tells whether entries get a line of tags, if only an empty one. See {@link TagText}. */
  boolean mayHaveTags() {
    return !tagScheme().isEmpty();
  }

  /** Returns a word that changes with the way in which the application tags this cache. */
  String tagScheme() {
    return tagScheme.get();
  }

  /** Tells whether a copy can outlast the next call of its source, as a stale or a due one. */
  boolean keepsOldValues() {
    return labels;
  }

  /** Returns the {@link KeyText} under which a value is shared, or null if it stays local. */
  @Nullable String text(Object key) {
    return sharesValues ? KeyText.of(key, this::staysLocal) : null;
  }

  /** Returns the key as a message carries it, or null if none can. */
  byte @Nullable [] keyBody(Object key) {
    byte[] body = bodies.encodeKey(key);
    return body == null || body.length > Bodies.MAX_KEY_BYTES ? null : body;
  }

  /** Returns the change that removes the key everywhere, if need be along with all other keys. */
  QueuedChange eviction(Object key) {
    byte[] body = keyBody(key);
    if (body == null) {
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

  /** Returns how long Redis is to keep a value that is fresh for this long from now. */
  Ttl keepFor(Duration ttl) {
    return Ttl.fromNow(Ttl.bounded(ttl).plus(stale));
  }

  /** Returns the value with this TTL as Redis is to hold it, or null if it stays local. */
  byte @Nullable [] valueBody(@Nullable Object value, Duration ttl, Tags tags) {
    boolean lined = mayHaveTags();
    // Without its tags in Redis, no eviction would find it there.
    boolean findable = lined ? tags.isStorable() && !tags.isUnknown() : tags.isEmpty();
    byte[] body = findable ? bodies.encode(value) : null;
    if (body != null && labels) {
      body = Bytes.join(Label.line(Ttl.bounded(ttl), stale), body);
    }
    if (body != null && lined) {
      body = Bytes.join(TagText.line(tagScheme(), tags), body);
    }
    if (value != null && body != null && body.length > Bodies.MAX_VALUE_BYTES) {
      warnOnce("values of " + value.getClass().getName() + " over 4 MB stay local.");
      return null;
    }
    return body;
  }

  /**
   * Returns what an entry holds, or null if it cannot be read or this cache has no use for it.
   *
   * @param kept how long Redis keeps the entry
   */
  @Nullable Copy copyOf(byte[] entry, Ttl kept) {
    TagText.Line line = mayHaveTags() ? TagText.read(entry, Session.HEADER, tagScheme()) : NO_TAGS;
    Label label = line != null && kept.millisLeft() > 0 ? Label.read(entry, line.end()) : null;
    if (line == null || label == null) {
      return null;
    }
    Duration ttlLeft = kept.left().minus(label.stale());
    // The writer's stale windows may be longer than this instance's.
    boolean usable = ttlLeft.plus(stale).compareTo(Duration.ZERO) > 0;
    Bodies.Decoded decoded = usable ? bodies.decode(entry, label.end()) : null;
    return decoded == null
        ? null
        : new Copy(
            decoded.object(), line.tags(), kept, label, ttlLeft.compareTo(Duration.ZERO) > 0);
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

  /**
   * A value from Redis.
   *
   * @param fresh whether it was within its TTL when it was read
   */
  record Copy(@Nullable Object value, Tags tags, Ttl kept, Label label, boolean fresh) {
    Duration ttlLeft() {
      return kept.left().minus(label.stale());
    }
  }
}
