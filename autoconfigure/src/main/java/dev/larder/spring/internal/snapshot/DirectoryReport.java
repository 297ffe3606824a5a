package dev.larder.spring.internal.snapshot;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.logging.LogFactory;

/** Problems of the directory as a whole. Each is logged once, and shows in every cache's status. */
final class DirectoryReport {
  private enum Kind {
    THREADS,
    WATCH,
    HEARTBEAT,
    LOCAL_LOCKS,
    WAITING,
    TIDY,
    SYNC
  }

  private final Problems<Kind> problems;

  DirectoryReport(Path directory) {
    String prefix = "Snapshots in " + directory.toAbsolutePath() + ": ";
    problems = new Problems<>(Kind.class, LogFactory.getLog(DirectoryReport.class), prefix);
  }

  void waiting(boolean forThisJvm) {
    problems.inform(
        Kind.WAITING,
        forThisJvm
            ? "Another application context in this JVM holds the directory, and this one saves once"
                + " that has closed. In tests, give each context its own, as with"
                + " larder.snapshot.directory=target/larder/${random.uuid}."
            : "Another process holds the directory. This one saves once that has gone.");
  }

  void notWaiting() {
    problems.end(Kind.WAITING);
  }

  void locksAreLocal(boolean local) {
    if (local) {
      problems.warn(
          Kind.LOCAL_LOCKS,
          "Two processes hold larder.lock, so this volume's locks do not reach other hosts, and"
              + " heartbeats stand in for them. Give each instance a directory of its own.");
    } else {
      problems.end(Kind.LOCAL_LOCKS);
    }
  }

  void threadsStarted() {
    problems.end(Kind.THREADS);
  }

  void threadsFailed(Throwable cause) {
    problems.warn(Kind.THREADS, "A thread for snapshots could not be started", cause);
  }

  void watched() {
    problems.end(Kind.WATCH);
  }

  void watchFailed(Throwable cause) {
    problems.warn(Kind.WATCH, "The directory cannot be watched for other processes", cause);
  }

  void heartbeatWritten() {
    problems.end(Kind.HEARTBEAT);
  }

  void heartbeatFailed(IOException cause) {
    problems.warn(Kind.HEARTBEAT, "This process's heartbeat cannot be written", cause);
  }

  void tidied() {
    problems.end(Kind.TIDY);
  }

  void tidyingFailed(IOException cause) {
    problems.warn(Kind.TIDY, "What an ended process left cannot be deleted", cause);
  }

  void synced() {
    problems.end(Kind.SYNC);
  }

  void syncRefused(IOException cause) {
    problems.warn(
        Kind.SYNC,
        "Saves succeed, but the volume refuses to sync the directory, so a power cut may undo one",
        cause);
  }

  List<String> problems() {
    return problems.sentences();
  }
}
