package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.metrics.Total.MAX;
import static dev.larder.spring.internal.metrics.Total.SUM;
import static io.micrometer.core.instrument.binder.BaseUnits.BYTES;

import dev.larder.spring.internal.metrics.MeterTable;
import dev.larder.spring.internal.metrics.MeterTags;
import dev.larder.spring.internal.metrics.MetersFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The {@code larder.cluster.*} meters of each clustered cache. */
final class ClusterMeters extends MetersFeature<Member> {
  private final ClusterFeature feature;

  ClusterMeters(ClusterFeature feature, MeterTags tags) {
    super(tags, table(feature));
    this.feature = feature;
  }

  @Override
  protected @Nullable Member sourceOf(ManagedCache cache) {
    return feature.member(cache);
  }

  private static MeterTable<Member> table(ClusterFeature feature) {
    MeterTable<Member> table = new MeterTable<>("larder.cluster.");
    addConnection(table, feature);
    String unconfirmed = "Changes that Redis has yet to confirm";
    table.gauge("queued", unconfirmed, m -> m.outbox.size());
    table.gauge("queue.size", unconfirmed, BYTES, SUM, m -> m.outbox.memory());
    table.counter(
        "overflows", "Times that a full queue became a clear", m -> m.counters.overflows.sum());
    table.counter("resets", "Local clears after missed changes", m -> m.counters.resets.sum());
    String changes = "Changes exchanged with other instances";
    table.counter("changes", changes, m -> m.counters.sent.sum(), "direction", "sent");
    table.counter("changes", changes, m -> m.counters.received.sum(), "direction", "received");
    addSharing(table.onlyFor(m -> m.shared));
    return table;
  }

  /** These are the same for every cache. */
  private static void addConnection(MeterTable<Member> table, ClusterFeature feature) {
    table.gauge(
        "connected",
        "Whether Redis answers",
        null,
        MAX,
        m -> feature.start().isConnected() ? 1 : 0);
    table.gauge(
        "serving",
        "Whether local entries are served",
        null,
        MAX,
        m -> feature.start().freshness.isServing() ? 1 : 0);
    table.gauge(
        "tags.queued",
        "Evictions by tag that Redis has yet to confirm",
        null,
        MAX,
        m -> m.tagEvictions.size());
    table.age(
        "lag",
        "How far this instance may be behind the others",
        TimeUnit.MILLISECONDS,
        m -> (double) feature.start().lag().toMillis());
    table.gauge(
        "stream.size",
        "The namespace's stream in Redis",
        BYTES,
        MAX,
        m -> feature.start().contact.streamBytes());
    table.gauge(
        "replay.size",
        "Changes kept for restored caches",
        BYTES,
        MAX,
        m -> feature.start().replayBytes());
  }

  private static void addSharing(MeterTable<Member> table) {
    table.gauge(
        "locks", "Loads that hold their key's lock in Redis, or wait for it", m -> m.locks.size());
    table.gauge("requests.size", "Lookups and fills under way", BYTES, SUM, m -> m.requests.used());
    String lookups = "Local misses that were to be looked up in Redis";
    table.counter("lookups", lookups, m -> m.counters.hits.sum(), "result", "hit");
    table.counter("lookups", lookups, m -> m.counters.misses.sum(), "result", "miss");
    table.counter("lookups", lookups, m -> m.counters.unanswered.sum(), "result", "unanswered");
  }
}
