package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.metrics.MeterTags;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** The {@code larder.snapshot.*} meters of each persistent cache. */
final class SnapshotMeters implements MeterBinder {
  private static final String PREFIX = "larder.snapshot.";

  private final SnapshotFeature snapshots;
  private final MeterTags meterTags;

  SnapshotMeters(SnapshotFeature snapshots, MeterTags meterTags) {
    this.snapshots = snapshots;
    this.meterTags = meterTags;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    snapshots.observe(cache -> bind(cache, registry));
  }

  private void bind(String cache, MeterRegistry registry) {
    Tags tags = meterTags.of(cache);
    FunctionCounter.builder(PREFIX + "saves", snapshots, s -> s.report(cache).saves())
        .description("Snapshots that were saved")
        .tags(tags)
        .register(registry);
    FunctionCounter.builder(PREFIX + "failures", snapshots, s -> s.report(cache).failures())
        .description("Failures to save, to read a snapshot or to log a changed key")
        .tags(tags)
        .register(registry);
    FunctionCounter.builder(PREFIX + "skipped", snapshots, s -> s.report(cache).skipped())
        .description("Entries that a save or the restore left out")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "restored", snapshots, s -> s.report(cache).restoredEntries())
        .description("Entries that the cache started with")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "size", snapshots, s -> s.report(cache).bytes())
        .description("The size of the last snapshot that this process saved")
        .baseUnit("bytes")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "log.size", snapshots, s -> s.logBytes(cache))
        .description("The size of the current log of changed keys, which is full at 8 MiB")
        .baseUnit("bytes")
        .tags(tags)
        .register(registry);
    TimeGauge.builder(
            PREFIX + "age",
            snapshots,
            TimeUnit.SECONDS,
            s -> s.report(cache).ageSeconds(Instant.now()))
        .description("The age of the snapshot that was last saved or restored")
        .tags(tags)
        .register(registry);
  }
}
