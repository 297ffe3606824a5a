package dev.larder.spring.internal.redis;

import dev.larder.internal.Engine;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One clustered cache, and the pieces that serve it alone. */
final class Member {
  /** The cache's name as Redis knows it. */
  final String name;

  final Engine<Object, Object> engine;

  /** Whether values go to Redis too, and not only the news of their change. */
  final boolean shared;

  final ClusterCounters counters = new ClusterCounters();
  final Encoder encoder;
  final Outbox outbox;
  final Announcer announcer;
  final Receiver receiver;

  /** The memory of this cache's lookups and fills that are under way. */
  final Budget.Share requests;

  final LoadLocks locks;

  /** Says that those have used up their budget. */
  final Notice congestion = new Notice();

  /** Hears whether local entries may be served. */
  final Consumer<Boolean> serving;

  /** Whether the cache has been removed. */
  volatile boolean left;

  Member(
      String label,
      Engine<Object, Object> engine,
      Encoder encoder,
      Outbox outbox,
      Budget.Share requests,
      LoadLocks locks,
      Consumer<Member> onQueued) {
    this.name = KeyNames.escape(label);
    this.engine = engine;
    this.shared = encoder.sharesValues();
    this.encoder = encoder;
    this.outbox = outbox;
    this.requests = requests;
    this.locks = locks;
    serving = engine.changes()::setServing;
    announcer = new Announcer(engine, encoder, outbox, counters, () -> onQueued.accept(this));
    receiver = new Receiver(engine, encoder, announcer, counters);
  }

  /** Returns the troubles that concern this cache alone. */
  Stream<Notice> notices() {
    return Stream.of(announcer.overflow, encoder.clearing, congestion);
  }
}
