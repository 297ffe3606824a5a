package dev.larder.spring.internal.snapshot;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Judges from their {@code .process} files whether the directory's other processes are running.
 *
 * <p>A process locks that file, rewrites it at each heartbeat, and deletes it when it stops. A lock
 * that is held proves life. A free one does not prove death, as locks may be local to each host or
 * the file may be another user's. So a process has ended only once its heartbeat has stopped too.
 */
final class Peers {
  static final Duration MAX_SILENCE = Duration.ofSeconds(10);

  // The file's length tells its process's role, since even another user can see that. Release
  // d95b9a6 leaves the file empty.
  static final int WAITING_LENGTH = 1;
  static final int SAVER_LENGTH = 2;

  enum Liveness {
    /** Running: it holds its lock. */
    LOCKED,
    /** Running: no lock can be seen, but its heartbeat goes on. */
    BEATING,
    /** Probably killed: neither lock nor heartbeat, but not for long enough to be sure. */
    SILENT,
    ENDED
  }

  /** What is known of one process. */
  record Peer(Liveness state, long fileLength) {
    static final Peer GONE = new Peer(Liveness.ENDED, 0);

    boolean isRunning() {
      return state == Liveness.LOCKED || state == Liveness.BEATING;
    }

    boolean hasEnded() {
      return state == Liveness.ENDED;
    }

    /** Tells whether it may be a live process of release d95b9a6, which knows of no readers. */
    boolean isFirstRelease() {
      return !hasEnded() && fileLength == 0;
    }

    boolean mayBeSaver() {
      return !hasEnded() && fileLength != WAITING_LENGTH;
    }

    /** Tells whether it says that it is the saver, though no lock of its can be seen. */
    boolean savesUnseen() {
      return state == Liveness.BEATING && fileLength == SAVER_LENGTH;
    }
  }

  private record LastBeat(Instant written, long seenAt, boolean followsAnother) {}

  private final Host host;

  /** The last heartbeat of each process whose lock is free. */
  private final Map<String, LastBeat> heartbeats = new HashMap<>();

  Peers(Host host) {
    this.host = host;
  }

  /**
   * Judges one process.
   *
   * @param volumeTime the time of this process's last heartbeat. The volume stamped both, so the
   *     clocks of two hosts are never compared
   */
  Peer judge(String id, Path file, @Nullable Instant volumeTime) throws IOException {
    boolean locked = isLocked(file);
    BasicFileAttributes attributes = host.volume().attributes(file);
    if (attributes == null) {
      return Peer.GONE;
    }
    if (locked) {
      heartbeats.remove(id);
      return new Peer(Liveness.LOCKED, attributes.size());
    }
    Instant written = attributes.lastModifiedTime().toInstant();
    LastBeat last = heartbeats.get(id);
    if (last == null || !last.written.equals(written)) {
      last = new LastBeat(written, host.nanoTime(), last != null);
      heartbeats.put(id, last);
    }
    if (host.hasPassed(MAX_SILENCE, last.seenAt)
        || (volumeTime != null && written.plus(MAX_SILENCE).isBefore(volumeTime))) {
      return Peer.GONE;
    }
    return new Peer(last.followsAnother ? Liveness.BEATING : Liveness.SILENT, attributes.size());
  }

  private boolean isLocked(Path file) {
    try {
      return host.volume().isLocked(file);
    } catch (IOException goneOrAnotherUsers) {
      return false;
    }
  }

  void forgetAllBut(Set<String> ids) {
    heartbeats.keySet().retainAll(ids);
  }
}
