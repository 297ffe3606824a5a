package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One clustered cache, and the pieces that serve it alone. */
final class Member {
  /** Requests for keys that never existed must not fill the outbox, which would clear the cache. */
  private static final int MAX_DISCARDS_IN_DOUBT = Outbox.MAX_CHANGES / 10;

  /** The cache's name as Redis knows it. */
  final String name;

  final Engine<Object, Object> engine;

  /** Whether values go to Redis too, and not only the news of their change. */
  final boolean shared;

  final ClusterCounters counters = new ClusterCounters();
  final Encoder encoder;
  final Outbox outbox;

  /** Shared with every other member. */
  final TagOutbox tagEvictions;

  final Announcer announcer;
  final Receiver receiver;

  /** The memory of this cache's lookups and fills that are under way. */
  final Budget.Share requests;

  final FillQueue fills;
  final LoadLocks locks;

  /** Says that lookups, fills or locks have used up their budget. */
  final Notice congestion = new Notice();

  /** Hears whether local entries may be served. */
  final Consumer<Boolean> serving;

  /** Whether the cache has been removed. */
  volatile boolean left;

  Member(
      Engine<Object, Object> engine,
      Encoder encoder,
      Outbox outbox,
      TagOutbox tagEvictions,
      Budget.Share requests,
      FillQueue fills,
      LoadLocks locks,
      Consumer<Member> onQueued) {
    this.name = encoder.name;
    this.engine = engine;
    this.shared = encoder.sharesValues();
    this.encoder = encoder;
    this.outbox = outbox;
    this.requests = requests;
    this.tagEvictions = tagEvictions;
    this.fills = fills;
    this.locks = locks;
    serving = engine.changes()::setServing;
    announcer =
        new Announcer(engine, encoder, outbox, tagEvictions, counters, () -> onQueued.accept(this));
    receiver = new Receiver(engine, encoder, announcer, counters);
  }

  /**
   * Ends the key's copies in Redis and on other instances. It goes as an eviction, so it waits out
   * an outage, and later lookups wait for it.
   *
   * @param known false if there may well be none
   */
  void discard(Object key, boolean known) {
    boolean worthIt = known || outbox.size() < MAX_DISCARDS_IN_DOUBT;
    if (worthIt && encoder.keepsOldValues() && encoder.text(key) != null) {
      announcer.ended(key);
    }
  }

  /** Tells whether a further lookup or fill fits the budget, and reports it if not. */
  boolean hasRoomFor(long bytes) {
    boolean room = requests.hasRoomFor(bytes);
    if (!room) {
      reportCongestion("lookups and fills wait for Redis or for a thread", "Redis");
    }
    return room;
  }

  void reportCongestion(String what, String lacking) {
    congestion.report(
        encoder.aboutCache("too many " + what + ", so further ones go without " + lacking + "."));
  }

  /** Returns the troubles that concern this cache alone. */
  Stream<Notice> notices() {
    return Stream.of(announcer.overflow, encoder.clearing, congestion);
  }
}
