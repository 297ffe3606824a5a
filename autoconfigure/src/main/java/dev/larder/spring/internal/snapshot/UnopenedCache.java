package dev.larder.spring.internal.snapshot;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.snapshot.DirectoryListing.NumberedFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/**
 * Logs evictions by tag for a cache that has files in the directory and is not open here. Another
 * process may be serving it, and any may restore it later.
 */
final class UnopenedCache implements Closeable {
  /** So many logs of ended processes show that nobody saves this cache, and so deletes them. */
  static final int MAX_ABANDONED_LOGS = 16;

  private final SnapshotDirectory directory;
  private final Volume volume;
  private final CacheFiles files;
  private final SnapshotReport report;
  private final KeyLog log;
  private boolean started;

  UnopenedCache(
      SnapshotDirectory directory,
      Volume volume,
      CacheFiles files,
      SnapshotReport report,
      KeyLog log) {
    this.directory = directory;
    this.volume = volume;
    this.files = files;
    this.report = report;
    this.log = log;
  }

  /** Logs the eviction, or deletes the snapshot. A failure is reported. */
  void evict(Tags tags) {
    try {
      if (!started) {
        log.roll();
        started = true;
        replaceAbandonedLogs();
      }
      // No watch tells this log who reads it, so it acts as if someone did.
      log.setFollowed(true);
    } catch (IOException | RuntimeException | Error e) {
      report.rollFailed(e);
    }
    log.logEviction(tags);
  }

  /** Without this, each run of the application would leave one more log for ever. */
  private void replaceAbandonedLogs() throws IOException {
    Survey survey = directory.surveyForRestore();
    List<NumberedFile> abandoned =
        files.logsOfPeers(survey).stream().filter(old -> survey.writerOf(old).hasEnded()).toList();
    if (abandoned.size() >= MAX_ABANDONED_LOGS) {
      log.cleared();
      for (int i = 0; i < abandoned.size() && log.isComplete(); i++) {
        volume.delete(abandoned.get(i).path());
      }
    }
  }

  /** Returns the log, for the cache that is being opened to take over. */
  KeyLog log() {
    return log;
  }

  @Override
  public void close() throws IOException {
    log.close();
  }
}
