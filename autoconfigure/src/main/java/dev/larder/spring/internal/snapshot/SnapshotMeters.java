package dev.larder.spring.internal.snapshot;

import static io.micrometer.core.instrument.binder.BaseUnits.BYTES;

import dev.larder.spring.internal.metrics.MeterTable;
import dev.larder.spring.internal.metrics.MeterTags;
import dev.larder.spring.internal.metrics.MetersFeature;
import dev.larder.spring.internal.metrics.Total;
import dev.larder.spring.internal.registry.ManagedCache;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The {@code larder.snapshot.*} meters of each persistent cache. */
final class SnapshotMeters extends MetersFeature<PersistentCache> {
  private final SnapshotFeature snapshots;

  SnapshotMeters(SnapshotFeature snapshots, MeterTags tags) {
    super(tags, table());
    this.snapshots = snapshots;
  }

  @Override
  protected @Nullable PersistentCache sourceOf(ManagedCache cache) {
    return snapshots.find(cache.name());
  }

  private static MeterTable<PersistentCache> table() {
    MeterTable<PersistentCache> table = new MeterTable<>("larder.snapshot.");
    table.counter("saves", "Snapshots that were saved", cache -> cache.report().saves());
    table.counter(
        "failures",
        "Failures to save, to read a snapshot or to log a changed key",
        cache -> cache.report().failures());
    table.counter(
        "skipped",
        "Entries that a save or the restore left out",
        cache -> cache.report().skipped());
    table.gauge(
        "restored",
        "Entries that the cache started with",
        cache -> cache.report().restoredEntries());
    table.gauge(
        "size",
        "The size of the last snapshot that this process saved",
        BYTES,
        Total.SUM,
        cache -> cache.report().bytes());
    table.gauge(
        "log.size",
        "The size of the current log of changed keys, which is full at 8 MiB",
        BYTES,
        Total.MAX,
        PersistentCache::logBytes);
    table.age(
        "age",
        "The age of the snapshot that was last saved or restored",
        TimeUnit.SECONDS,
        cache -> cache.report().ageSeconds(Instant.now()));
    return table;
  }
}
