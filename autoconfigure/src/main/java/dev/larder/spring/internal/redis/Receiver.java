package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.TagRemoval;
import java.util.List;

/**
 * Applies the other instances' changes to one cache. Each names the announcer as its source, so
 * that the snapshot's log hears of it and it is not sent back to Redis.
 */
final class Receiver {
  private final Engine<Object, Object> engine;
  private final Encoder encoder;
  private final Announcer announcer;
  private final ClusterCounters counters;

  Receiver(
      Engine<Object, Object> engine,
      Encoder encoder,
      Announcer announcer,
      ClusterCounters counters) {
    this.engine = engine;
    this.encoder = encoder;
    this.announcer = announcer;
    this.counters = counters;
  }

  void apply(Message message) {
    if (message.tagEviction != null) {
      evict(message.tagEviction.tags(), List.of(this));
      return;
    }
    counters.received.increment();
    if (message.key.length == 0) {
      engine.changes().clear(announcer);
    } else if (!dropKeyOf(message)) {
      encoder.warnOfClearing(
          "a key from another instance cannot be read here, so each change to it clears the cache."
              + " That is to be expected while two releases overlap.");
      if (encoder.sharesValues()) {
        // This release may know the key by another text, whose entry the sender has left in Redis.
        announcer.cleared();
      }
      reset();
    }
  }

  /** Applies an eviction by tag to all these caches as one. */
  static void evict(Tags tags, List<Receiver> addressees) {
    List<Receiver> tagged = addressees.stream().filter(each -> each.encoder.mayHaveTags()).toList();
    tagged.forEach(each -> each.counters.received.increment());
    try {
      if (tags.isUnknown()) {
        tagged.forEach(Receiver::reset);
      } else {
        TagRemoval.together(
            tagged.stream()
                .map(each -> each.engine.changes().tagRemoval(tags, each.announcer))
                .toList());
      }
    } catch (OutOfMemoryError e) {
      tagged.forEach(Receiver::reset);
    }
  }

  /** Drops the local entries, because it is unknown which of them have changed. */
  void reset() {
    counters.resets.increment();
    engine.changes().clear(announcer);
  }

  /** Drops one local entry, because Redis has a newer value or none. */
  void drop(Object key) {
    engine.changes().remove(key, announcer);
  }

  /** Returns false if this release cannot make a working key of the message. */
  private boolean dropKeyOf(Message message) {
    try {
      Object key = encoder.keyOf(message);
      if (key != null) {
        drop(key);
      }
      return key != null;
    } catch (RuntimeException | Error fromCodecOrKey) {
      // Reading the message again would fail again, and hold up every later one.
      return false;
    }
  }
}
