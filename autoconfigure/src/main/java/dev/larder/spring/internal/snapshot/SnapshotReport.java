package dev.larder.spring.internal.snapshot;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** What has become of one cache's snapshot, as the log, health details and meters tell it. */
final class SnapshotReport {
  private static final Log LOG = LogFactory.getLog(SnapshotReport.class);

  /** What may be wrong at once, the gravest first. */
  private enum CacheProblem {
    LOG,
    ROLL,
    FOLLOW,
    SAVE,
    RESTORE,
    DAMAGE,
    HEAP,
    CLOCK,
    OLD_LOGS,
    MODIFIED_KEYS,
    SKIPPED
  }

  private final String prefix;
  private final Path file;
  private final DirectoryReport directory;
  private final Map<String, Object> facts = new LinkedHashMap<>();
  private final Problems<CacheProblem> problems;
  private long saves;
  private long failures;
  private long skipped;
  private long restored;
  private long bytes;
  private @Nullable Instant savedAt;

  SnapshotReport(String cacheName, Path file, DirectoryReport directory) {
    this.prefix = "Cache " + quote(cacheName) + ": ";
    this.file = file;
    this.directory = directory;
    problems = new Problems<>(CacheProblem.class, LOG, prefix);
    facts.put("file", file.getFileName().toString());
    facts.put("restored", 0L);
  }

  synchronized void restored(long entries, Import.Omissions omissions, Instant from) {
    restored = entries;
    savedAt = from;
    facts.put("restored", restored);
    facts.put("savedAt", from.toString());
    LOG.info(prefix + "Restored " + restored + " entries that were saved at " + from + ".");
    skip(omissions.undecodable(), "restored");
    if (omissions.heapFull()) {
      problems.warn(
          CacheProblem.HEAP,
          ("Only the hottest %s entries were restored, because the heap of %s MB has no safe room"
                  + " for more. Give the JVM more heap, or the cache a smaller bound.")
              .formatted(entries, Runtime.getRuntime().maxMemory() >> 20));
    }
    if (omissions.undated() > 0) {
      skipped += omissions.undated();
      problems.warn(
          CacheProblem.CLOCK,
          ("The snapshot is from %s, which by this clock is in the future, so the %s entries that"
                  + " have a deadline were not restored.")
              .formatted(from, omissions.undated()));
    }
  }

  synchronized void ignored(String reason) {
    String sentence = "The snapshot was not restored, because " + reason + ".";
    facts.put("coldStart", sentence);
    LOG.warn(prefix + sentence);
  }

  synchronized void unreadable(Path snapshot, String damage, @Nullable Path setAsideAs) {
    failures++;
    String fate = setAsideAs == null ? "" : " It is kept as " + setAsideAs.getFileName() + ".";
    String name = quote(snapshot.getFileName().toString());
    problems.warn(
        CacheProblem.DAMAGE,
        "The snapshot " + name + " cannot be read in full. " + damage + "." + fate);
  }

  synchronized void restoreFailed(Throwable cause) {
    failures++;
    restored = 0;
    facts.put("restored", restored);
    String reason = cause instanceof OutOfMemoryError ? "does not fit the heap" : "cannot be used";
    problems.warn(CacheProblem.RESTORE, "The cache starts cold, as " + file + " " + reason, cause);
  }

  synchronized void saved(
      Export.Totals totals, long size, Instant start, Duration took, boolean logging) {
    saves++;
    bytes = size;
    savedAt = start;
    facts.put("savedAt", start.truncatedTo(ChronoUnit.MILLIS).toString());
    facts.put("savedEntries", totals.written());
    facts.put("savedBytes", size);
    facts.put("saveTime", took.truncatedTo(ChronoUnit.MILLIS).toString());
    List.of(
            CacheProblem.SAVE,
            CacheProblem.RESTORE,
            CacheProblem.DAMAGE,
            CacheProblem.HEAP,
            CacheProblem.CLOCK)
        .forEach(problems::end);
    if (logging) {
      problems.end(CacheProblem.LOG);
    }
    skip(totals.unencodable(), "saved");
    skipModifiedKeys(totals);
    LOG.debug(prefix + "Saved " + totals.written() + " entries in " + took.toMillis() + " ms.");
  }

  synchronized void saveFailed(Throwable cause) {
    failures++;
    problems.warn(CacheProblem.SAVE, "Saving to " + file + " failed", cause);
  }

  synchronized void logFailed(Throwable cause, boolean madeHarmless) {
    failures++;
    String outcome =
        madeHarmless
            ? "so the snapshot is dropped until the next save"
            : "nor could " + file + " be deleted. Delete it before the next start";
    problems.warn(CacheProblem.LOG, "A changed key could not be logged, " + outcome, cause);
  }

  synchronized void rollFailed(Throwable cause) {
    failures++;
    problems.warn(CacheProblem.ROLL, "A new log of changed keys cannot be started", cause);
  }

  void rolled() {
    problems.end(CacheProblem.ROLL);
  }

  void followed() {
    problems.end(CacheProblem.FOLLOW);
  }

  synchronized void followFailed(Throwable cause) {
    failures++;
    problems.warn(
        CacheProblem.FOLLOW,
        "The cache is emptied, as other processes' changes cannot be read",
        cause);
  }

  void logsDeleted() {
    problems.end(CacheProblem.OLD_LOGS);
  }

  synchronized void logDeletionFailed(Throwable cause) {
    failures++;
    problems.warn(
        CacheProblem.OLD_LOGS,
        "An old log cannot be deleted, so its keys will not be restored",
        cause);
  }

  private void skip(long entries, String verb) {
    skipped += entries;
    if (entries == 0) {
      problems.end(CacheProblem.SKIPPED);
    } else {
      problems.warn(
          CacheProblem.SKIPPED,
          "Entries that could not be %s: %s. Each was over 64 MiB, or the log names its type."
              .formatted(verb, entries));
    }
  }

  private void skipModifiedKeys(Export.Totals totals) {
    skipped += totals.modifiedKeys();
    if (totals.modifiedKeys() == 0) {
      problems.end(CacheProblem.MODIFIED_KEYS);
    } else {
      problems.warn(
          CacheProblem.MODIFIED_KEYS,
          ("Entries that were not saved, because their key was modified after it was stored: %s."
                  + " One such key is a %s. Use an immutable key, or a copy.")
              .formatted(totals.modifiedKeys(), totals.modifiedKeyType()));
    }
  }

  synchronized Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>(facts);
    status.put("saves", saves);
    status.put("failures", failures);
    status.put("skipped", skipped);
    List<String> sentences = new ArrayList<>(problems.sentences());
    sentences.addAll(directory.problems());
    if (!sentences.isEmpty()) {
      status.put("problem", String.join(" ", sentences));
    }
    return status;
  }

  synchronized long saves() {
    return saves;
  }

  synchronized long failures() {
    return failures;
  }

  synchronized long skipped() {
    return skipped;
  }

  synchronized long restoredEntries() {
    return restored;
  }

  synchronized long bytes() {
    return bytes;
  }

  /** Returns the age of what was last saved or restored, or NaN if nothing was. */
  synchronized double ageSeconds(Instant now) {
    return savedAt == null ? Double.NaN : Duration.between(savedAt, now).toMillis() / 1000.0;
  }
}
