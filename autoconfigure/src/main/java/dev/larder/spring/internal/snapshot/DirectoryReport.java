package dev.larder.spring.internal.snapshot;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.logging.LogFactory;

/** Problems of the directory as a whole. Each is logged once, and shows in every cache's status. */
final class DirectoryReport {
  private enum DirectoryProblem {
    THREADS,
    WATCH,
    HEARTBEAT,
    LOCAL_LOCKS,
    WAITING,
    TIDY,
    SYNC
  }

  private final Problems<DirectoryProblem> problems;

  DirectoryReport(Path directory) {
    String prefix = "Snapshots in " + directory.toAbsolutePath() + ": ";
    problems =
        new Problems<>(DirectoryProblem.class, LogFactory.getLog(DirectoryReport.class), prefix);
  }

  void waiting(boolean forThisJvm) {
    problems.inform(
        DirectoryProblem.WAITING,
        forThisJvm
            ? "Another application context in this JVM holds the directory, and this one saves once"
                + " that has closed. In tests, give each context its own, as with"
                + " larder.snapshot.directory=target/larder/${random.uuid}."
            : "Another process holds the directory. This one saves once that has gone.");
  }

  void lockCannotBeOpened() {
    problems.inform(
        DirectoryProblem.WAITING,
        "larder.lock cannot be opened, as it is another user's or no regular file. It is replaced"
            + " at the first save that finds no other process saving.");
  }

  void notWaiting() {
    problems.end(DirectoryProblem.WAITING);
  }

  void locksAreLocal(boolean local) {
    if (local) {
      problems.warn(
          DirectoryProblem.LOCAL_LOCKS,
          "Two processes hold larder.lock, so this volume's locks do not reach other hosts, and"
              + " heartbeats stand in for them. Give each instance a directory of its own.");
    } else {
      problems.end(DirectoryProblem.LOCAL_LOCKS);
    }
  }

  void threadsStarted() {
    problems.end(DirectoryProblem.THREADS);
  }

  void threadsFailed(Throwable cause) {
    problems.warn(DirectoryProblem.THREADS, "A thread for snapshots could not be started", cause);
  }

  void watched() {
    problems.end(DirectoryProblem.WATCH);
  }

  void watchFailed(Throwable cause) {
    problems.warn(
        DirectoryProblem.WATCH, "The directory cannot be watched for other processes", cause);
  }

  void heartbeatWritten() {
    problems.end(DirectoryProblem.HEARTBEAT);
  }

  void heartbeatFailed(IOException cause) {
    problems.warn(DirectoryProblem.HEARTBEAT, "This process's heartbeat cannot be written", cause);
  }

  void tidied() {
    problems.end(DirectoryProblem.TIDY);
  }

  void tidyingFailed(IOException cause) {
    problems.warn(DirectoryProblem.TIDY, "What an ended process left cannot be deleted", cause);
  }

  void synced() {
    problems.end(DirectoryProblem.SYNC);
  }

  void syncRefused(IOException cause) {
    problems.warn(
        DirectoryProblem.SYNC,
        "Saves succeed, but the volume refuses to sync the directory, so a power cut may undo one",
        cause);
  }

  List<String> problems() {
    return problems.sentences();
  }
}
