package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * The logs that other processes keep, or kept, for one cache. A log may be deleted only when its
 * process has ended and a snapshot is in place that was saved after this process took note of it.
 */
final class OtherLogs {
  private final CacheFiles files;
  private final Codec codec;

  /** The logs of ended processes that were read, each with its length before that. */
  private final Map<Path, Long> noted = new HashMap<>();

  OtherLogs(CacheFiles files, Codec codec) {
    this.files = files;
    this.codec = codec;
  }

  /** Reads every log, for a restore. */
  ChangedKeys readAll() throws IOException {
    ChangedKeys changed = new ChangedKeys(codec);
    for (Path log : files.logs()) {
      boolean ended = files.isOfEndedProcess(log);
      if (ended) {
        noted.put(log, length(log));
      }
      changed.add(log, !ended);
    }
    return changed;
  }

  /** Reads the logs of the processes that have ended since the last look. */
  ChangedKeys readNewlyEnded() throws IOException {
    ChangedKeys changed = new ChangedKeys(codec);
    Map<Path, Long> ended = new HashMap<>();
    for (Path log : files.logs()) {
      if (files.isOfEndedProcess(log)) {
        Long length = length(log);
        ended.put(log, length);
        if (!length.equals(noted.get(log))) {
          changed.add(log, false);
        }
      }
    }
    // Only now, so that a failure above marks nothing as read that the caller never saw.
    noted.clear();
    noted.putAll(ended);
    return changed;
  }

  boolean anyToDelete() {
    return !noted.isEmpty();
  }

  /** Spares a log that has changed since it was read: a context can still write as it closes. */
  void deleteNoted() throws IOException {
    for (Map.Entry<Path, Long> log : noted.entrySet()) {
      if (log.getValue() == length(log.getKey())) {
        Files.deleteIfExists(log.getKey());
      }
    }
    noted.clear();
  }

  private static long length(Path log) {
    return log.toFile().length();
  }
}
