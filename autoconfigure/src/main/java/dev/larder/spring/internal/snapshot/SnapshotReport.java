package dev.larder.spring.internal.snapshot;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** What has become of one cache's snapshot, as the log, health details and meters tell it. */
final class SnapshotReport {
  private static final Log LOG = LogFactory.getLog(SnapshotReport.class);

  /** What may be wrong at once, the gravest first. */
  private enum Trouble {
    LOG,
    SAVE,
    RESTORE,
    NOT_SAVER,
    SKIPPED
  }

  private final String prefix;
  private final Path file;
  private final Map<String, Object> facts = new LinkedHashMap<>();
  private final Map<Trouble, String> troubles = new EnumMap<>(Trouble.class);
  private long saves;
  private long failures;
  private long skipped;
  private long restored;
  private long bytes;
  private @Nullable Instant savedAt;

  SnapshotReport(String cacheName, Path file) {
    this.prefix = "Cache " + quote(cacheName) + ": ";
    this.file = file;
    facts.put("file", file.getFileName().toString());
    facts.put("restored", 0L);
  }

  synchronized void restored(Snapshotter.Counts counts, Instant from) {
    restored = counts.entries();
    savedAt = from;
    facts.put("restored", restored);
    facts.put("savedAt", from.toString());
    LOG.info(prefix + "Restored " + restored + " entries that were saved at " + from + ".");
    skip(counts, "restored");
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
    warn(
        Trouble.RESTORE,
        "The snapshot " + name + " cannot be read in full. " + damage + "." + fate);
  }

  synchronized void restoreFailed(Exception cause) {
    failures++;
    restored = 0;
    facts.put("restored", restored);
    warn(Trouble.RESTORE, "The cache starts cold, as " + file + " cannot be used: " + brief(cause));
  }

  synchronized void saver(boolean saver) {
    String sentence = "Another process holds the directory. This one saves once that has gone.";
    if (saver) {
      troubles.remove(Trouble.NOT_SAVER);
    } else if (troubles.put(Trouble.NOT_SAVER, sentence) == null) {
      LOG.info(prefix + sentence);
    }
  }

  synchronized void saved(
      Snapshotter.Counts counts, long size, Instant start, Duration took, boolean logging) {
    saves++;
    bytes = size;
    savedAt = start;
    facts.put("savedAt", start.truncatedTo(ChronoUnit.MILLIS).toString());
    facts.put("savedEntries", counts.entries());
    facts.put("savedBytes", size);
    facts.put("saveTime", took.truncatedTo(ChronoUnit.MILLIS).toString());
    troubles.remove(Trouble.SAVE);
    troubles.remove(Trouble.RESTORE);
    if (logging) {
      troubles.remove(Trouble.LOG);
    }
    skip(counts, "saved");
    LOG.debug(prefix + "Saved " + counts.entries() + " entries in " + took.toMillis() + " ms.");
  }

  synchronized void saveFailed(Throwable cause) {
    failures++;
    warn(Trouble.SAVE, "Saving to " + file + " failed: " + brief(cause));
    LOG.debug(prefix + "The failure in full", cause);
  }

  synchronized void logFailed(IOException cause, boolean madeHarmless) {
    failures++;
    String outcome =
        madeHarmless
            ? "so the snapshot is dropped until the next save"
            : "nor could " + file + " be deleted. Delete it before the next start";
    warn(Trouble.LOG, "A changed key could not be logged, " + outcome + ": " + brief(cause));
  }

  private void skip(Snapshotter.Counts counts, String verb) {
    skipped += counts.skipped();
    String sentence =
        "Entries that could not be %s: %s. Each was over 64 MiB, or the log names its type."
            .formatted(verb, counts.skipped());
    if (counts.skipped() == 0) {
      troubles.remove(Trouble.SKIPPED);
    } else if (troubles.put(Trouble.SKIPPED, sentence) == null) {
      LOG.warn(prefix + sentence);
    }
  }

  private void warn(Trouble trouble, String sentence) {
    String line = sentence.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    troubles.put(trouble, line);
    LOG.warn(prefix + line);
  }

  /** Any message but the file system's might hold a key or a value. */
  private static String brief(Throwable cause) {
    String type = cause.getClass().getSimpleName();
    return type + (cause instanceof IOException ? " (" + cause.getMessage() + ")." : ".");
  }

  synchronized Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>(facts);
    status.put("saves", saves);
    status.put("failures", failures);
    status.put("skipped", skipped);
    if (!troubles.isEmpty()) {
      status.put("problem", String.join(" ", troubles.values()));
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
