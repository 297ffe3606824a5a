package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.snapshot.DirectoryListing.NumberedFile;
import dev.larder.spring.internal.snapshot.Peers.Peer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * This process's standing in a directory that it may share with others.
 *
 * <p>Each process keeps a file {@code <id>.process} for as long as it runs, and puts that id in the
 * names of its logs and temporary files. The one that locks {@code larder.lock} is the saver: it
 * alone writes snapshots, and tidies up after those that have ended. Where locks are local to each
 * host, several get that lock, and the lowest id among them saves.
 */
final class SnapshotDirectory implements Closeable {
  private static final String SAVER_LOCK = "larder.lock";
  private static final Duration MAX_SURVEY_AGE = Duration.ofSeconds(1);

  /** A survey serves one restore for so many files, which keeps the cost per restore constant. */
  private static final int FILES_PER_RESTORE = 32;

  private final Path path;
  private final Host host;
  private final Volume volume;
  private final DirectoryReport report;
  private final Peers peers;
  private final String processId = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
  private final AtomicLong names = new AtomicLong();

  // These change under this object's monitor.
  private Path realPath;
  private @Nullable LockFile presence;
  private @Nullable LockFile saverLock;
  private volatile @Nullable Survey latest;
  private volatile boolean saver;
  private boolean lockIsForeign;
  private int restoresLeft;
  private boolean closed;

  SnapshotDirectory(Path path, Host host, DirectoryReport report) {
    this.path = path.toAbsolutePath();
    this.realPath = this.path;
    this.host = host;
    this.volume = host.volume();
    this.report = report;
    this.peers = new Peers(host);
  }

  Path path() {
    return path;
  }

  /** Returns {@code <id>-<number>}, which is part of no other file's name. */
  String uniqueName() {
    return processId + "-" + names.incrementAndGet();
  }

  boolean isOwn(NumberedFile file) {
    return file.process().equals(processId);
  }

  /** Tells whether this process may replace snapshots, as of the last survey. */
  boolean isSaver() {
    return saver;
  }

  /** Tells whether the last survey found another process. */
  boolean wasShared() {
    Survey survey = latest;
    return survey != null && survey.isShared();
  }

  /** Creates the directory if it is missing, announces this process, and tries to be the saver. */
  synchronized void enter() throws IOException {
    announce();
    try {
      lockAsSaver();
    } catch (AccessDeniedException anotherUsers) {
      // The first save decides whether to replace it. Until then its owner may still be saving.
      saver = false;
    }
    beat();
  }

  /** As {@link #enter}, but replaces a lock file that cannot be opened, if nobody can hold it. */
  synchronized void enterToSave() throws IOException {
    announce();
    try {
      lockAsSaver();
    } catch (AccessDeniedException anotherUsers) {
      if (survey().peers().values().stream().noneMatch(Peer::mayBeSaver)) {
        volume.delete(realPath.resolve(SAVER_LOCK));
        lockAsSaver();
      }
    }
    beat();
  }

  /** Makes sure that the others can see this process. */
  synchronized void announce() throws IOException {
    if (closed) {
      throw new IOException("The application has stopped");
    }
    if (presence != null && presence.isInPlace()) {
      return;
    }
    if (presence != null) {
      presence.close();
      presence = null;
    }
    volume.createDirectory(path);
    realPath = path.toRealPath();
    presence = lockProcessFile();
    restoresLeft = 0;
  }

  /** Another process may be testing the lock just now. */
  private LockFile lockProcessFile() throws IOException {
    Path file = processFile(processId);
    for (int attempt = 0; attempt < 1000; attempt++) {
      LockFile lock = volume.tryLock(file);
      if (lock != null) {
        return lock;
      }
      LockSupport.parkNanos(1_000_000);
    }
    throw new IOException("Cannot lock " + file);
  }

  private void lockAsSaver() throws IOException {
    if (saverLock != null && !saverLock.isInPlace()) {
      saver = false;
      saverLock.close();
      saverLock = null;
    }
    if (saverLock == null) {
      try {
        saverLock = volume.tryLock(realPath.resolve(SAVER_LOCK));
        lockIsForeign = false;
      } catch (AccessDeniedException e) {
        lockIsForeign = true;
        throw e;
      }
    }
  }

  /**
   * Shows that this process is running, to those that cannot see its lock. A failure is reported.
   */
  synchronized void beat() {
    try {
      if (presence != null && !closed) {
        presence.rewrite(saverLock == null ? Peers.WAITING_LENGTH : Peers.SAVER_LENGTH);
        report.heartbeatWritten();
      }
    } catch (IOException e) {
      report.heartbeatFailed(e);
    }
  }

  /** Lists the directory and judges the other processes. */
  synchronized Survey survey() throws IOException {
    long startedAt = host.nanoTime();
    Map<String, Peer> judged = new HashMap<>();
    DirectoryListing listing = list();
    judge(listing, judged);
    if (!judged.isEmpty()) {
      // A process that was found to have ended may have made a last log after the first listing.
      listing = list();
      judge(listing, judged);
    }
    peers.forgetAllBut(judged.keySet());
    Survey survey = new Survey(startedAt, listing, judged);
    latest = survey;
    restoresLeft = listing.size() / FILES_PER_RESTORE;
    settleRole(judged);
    return survey;
  }

  /** As {@link #survey}, but in a large directory one of the last second may do. */
  synchronized Survey surveyForRestore() throws IOException {
    Survey survey = latest;
    if (survey == null || restoresLeft == 0 || host.hasPassed(MAX_SURVEY_AGE, survey.startedAt())) {
      return survey();
    }
    restoresLeft--;
    return survey;
  }

  /** Returns the last survey's listing, without waiting for one that is being made. */
  DirectoryListing lastListing() throws IOException {
    Survey survey = latest;
    return survey == null ? list() : survey.listing();
  }

  /** Lists the directory as it is now. */
  DirectoryListing list() throws IOException {
    return new DirectoryListing(path, volume.list(path));
  }

  private void judge(DirectoryListing listing, Map<String, Peer> judged) throws IOException {
    BasicFileAttributes own = volume.attributes(processFile(processId));
    Instant volumeTime = own == null ? null : own.lastModifiedTime().toInstant();
    for (String id : listing.processes()) {
      if (!id.equals(processId) && !judged.containsKey(id)) {
        judged.put(id, peers.judge(id, processFile(id), volumeTime));
      }
    }
  }

  private void settleRole(Map<String, Peer> judged) {
    String rival =
        judged.entrySet().stream()
            .filter(peer -> peer.getValue().savesUnseen())
            .map(Map.Entry::getKey)
            .min(String::compareTo)
            .orElse(null);
    saver = saverLock != null && (rival == null || processId.compareTo(rival) < 0);
    report.locksAreLocal(saverLock != null && rival != null);
    if (saver || presence == null) {
      report.notWaiting();
    } else if (lockIsForeign) {
      report.lockCannotBeOpened();
    } else {
      report.waiting(saverLock == null && LockFile.isHeldInThisJvm(realPath.resolve(SAVER_LOCK)));
    }
  }

  /** Deletes the process files and temporary files of those that have ended. Their logs stay. */
  void tidy(Survey survey) {
    try {
      for (NumberedFile temporary : survey.listing().temporaries()) {
        Peer writer = survey.peers().get(temporary.process());
        if (writer != null && writer.hasEnded()) {
          volume.delete(temporary.path());
        }
      }
      for (Map.Entry<String, Peer> peer : survey.peers().entrySet()) {
        if (peer.getValue().hasEnded()) {
          volume.delete(path.resolve(peer.getKey() + DirectoryListing.PROCESS));
        }
      }
      report.tidied();
    } catch (IOException e) {
      report.tidyingFailed(e);
    }
  }

  /** Makes renames durable where the volume allows it. They have happened either way. */
  void sync() {
    try {
      volume.syncDirectory(path);
      report.synced();
    } catch (IOException e) {
      report.syncRefused(e);
    }
  }

  private Path processFile(String id) {
    return realPath.resolve(id + DirectoryListing.PROCESS);
  }

  /** Leaves {@code larder.lock} in place: deleting it would let two processes lock two files. */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      saver = false;
      try (LockFile unused = saverLock) {
        if (presence != null) {
          presence.delete();
        }
      }
    }
  }
}
