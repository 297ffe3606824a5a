package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotFormatException;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.spring.internal.registry.ManagedCache;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Fills a new cache from its snapshot, as far as that can be trusted. */
final class Restorer {

  /**
   * What a restore found.
   *
   * @param savedAt the time of the snapshot, if it was restored
   * @param damage what is wrong with the file, if anything is
   * @param tagged whether it has tags
   */
  record Findings(@Nullable Instant savedAt, @Nullable String damage, boolean tagged) {}

  private final ManagedCache cache;
  private final SnapshotIo io;
  private final SnapshotReport report;

  Restorer(ManagedCache cache, SnapshotIo io, SnapshotReport report) {
    this.cache = cache;
    this.io = io;
    this.report = report;
  }

  /** If this throws, the cache may hold entries that other instances have changed since. */
  Findings restore(Path source, ChangedKeys changed) throws IOException {
    try (SnapshotFile snapshot = io.open(source)) {
      SnapshotHeader header = snapshot.header();
      SavedTags tags = new SavedTags(header, cache.tagScheme(), changed.tags());
      String objection = io.objection(cache, header);
      if (objection == null && changed.isEverything()) {
        objection = "the cache was cleared since, or the log of its changes cannot be read in full";
      }
      if (objection == null) {
        Import.Omissions omissions = io.importInto(cache).run(snapshot, changed.keys(), tags);
        if (io.catchUp(cache, header)) {
          report.restored(cache.engine().size(), omissions, header.savedAt());
          return new Findings(header.savedAt(), snapshot.damage(), tags.hasAny());
        }
        objection = "what other instances have changed since cannot be established";
      }
      report.ignored(objection);
      return new Findings(null, snapshot.damage(), tags.hasAny());
    } catch (SnapshotFormatException e) {
      return new Findings(null, String.valueOf(e.getMessage()), false);
    }
  }
}
