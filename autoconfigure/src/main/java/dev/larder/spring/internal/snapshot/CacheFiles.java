package dev.larder.spring.internal.snapshot;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.larder.snapshot.SnapshotFormatException;
import dev.larder.snapshot.SnapshotReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One cache's files. Their names start with a stem that holds no dot:
 *
 * <pre>
 * books.snapshot
 * books.(process)-(number).log    changed keys
 * books.(process)-(number).tmp    a snapshot or log in the making
 * books.(time).unreadable         a snapshot that was set aside
 * </pre>
 */
final class CacheFiles {
  private static final String SNAPSHOT = ".snapshot";
  private static final int KEPT_ASIDE = 5;
  private static final int READABLE_CHARS = 40;
  private static final Pattern PLAIN = Pattern.compile("[a-z0-9][a-z0-9_-]{0,63}");
  private static final Pattern WINDOWS_DEVICE = Pattern.compile("con|prn|aux|nul|(com|lpt)[0-9]");

  private final SnapshotDirectory directory;
  private final String cacheName;
  private final String stem;

  CacheFiles(SnapshotDirectory directory, String cacheName) {
    this.directory = directory;
    this.cacheName = cacheName;
    this.stem = stem(cacheName);
  }

  /** A name that is safe and distinct on any file system stays; any other gets a hash. */
  static String stem(String cacheName) {
    if (PLAIN.matcher(cacheName).matches() && !WINDOWS_DEVICE.matcher(cacheName).matches()) {
      return cacheName;
    }
    String start = cacheName.substring(0, Math.min(cacheName.length(), READABLE_CHARS));
    ByteBuffer chars = ByteBuffer.allocate(2 * cacheName.length());
    chars.asCharBuffer().put(cacheName);
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(chars.array());
      return start.replaceAll("[^A-Za-z0-9]", "_") + "+" + HexFormat.of().formatHex(hash, 0, 16);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-256", e);
    }
  }

  Path snapshot() {
    return file(SNAPSHOT);
  }

  /** Returns the snapshot to restore, if there is one. */
  @Nullable Path source() throws IOException {
    Path download = download();
    if (download != null) {
      return download;
    }
    return Files.exists(snapshot()) ? snapshot() : null;
  }

  /**
   * Finds {@code <cache name>.snapshot} where that is not our own name for it, so that nobody has
   * to work out a hash to put a download in place. The header tells it from another cache's file.
   */
  private @Nullable Path download() throws IOException {
    if (stem.equals(cacheName)) {
      return null;
    }
    for (Path file : directory.list(Pattern.compile(Pattern.quote(cacheName + SNAPSHOT)))) {
      try (InputStream in = Files.newInputStream(file)) {
        return Snapshotter.isOf(cacheName, new SnapshotReader(in).header()) ? file : null;
      } catch (SnapshotFormatException notOurs) {
        return null;
      }
    }
    return null;
  }

  /** Creates an empty file that only its owner can read. */
  Path newTemporary() throws IOException {
    Path file = file("." + directory.uniqueName() + ".tmp");
    return Files.createFile(file, OwnerOnly.file(file));
  }

  /** Renames a temporary file to be a log of this process. */
  Path publishLog(Path temporary) throws IOException {
    return Files.move(temporary, file("." + directory.uniqueName() + ".log"), ATOMIC_MOVE);
  }

  /**
   * Renames a synced temporary file to be the snapshot. The condition is checked under the monitor
   * of {@link #discardSnapshot}, so that a running save cannot undo a discard.
   */
  void publishSnapshot(Path temporary, BooleanSupplier stillValid) throws IOException {
    synchronized (this) {
      if (!stillValid.getAsBoolean()) {
        throw new IOException("A change during the save could not be logged");
      }
      Files.move(temporary, snapshot(), ATOMIC_MOVE);
      deleteDownload();
    }
    directory.sync();
  }

  synchronized void discardSnapshot() throws IOException {
    if (Files.isDirectory(directory.path())) {
      Files.deleteIfExists(snapshot());
      deleteDownload();
    }
  }

  private void deleteDownload() throws IOException {
    Path download = download();
    if (download != null) {
      Files.deleteIfExists(download);
    }
  }

  /** Renames a snapshot that cannot be read in full, and returns its new path. */
  Path setAside(Path snapshot, long now) throws IOException {
    List<Path> earlier = list("\\.\\d{13,}\\.unreadable");
    for (Path oldest : earlier.subList(0, Math.max(0, earlier.size() - KEPT_ASIDE + 1))) {
      Files.deleteIfExists(oldest);
    }
    Path target;
    long time = now;
    do {
      target = file("." + "%13s".formatted(time++).replace(' ', '0') + ".unreadable");
    } while (Files.exists(target));
    return Files.move(snapshot, target, ATOMIC_MOVE);
  }

  /** Returns the logs of all processes. */
  List<Path> logs() throws IOException {
    return ofProcesses("log");
  }

  /** Deletes what processes were writing when they were killed. */
  void deleteAbandonedTemporaries() throws IOException {
    for (Path file : ofProcesses("tmp")) {
      if (isOfEndedProcess(file)) {
        Files.deleteIfExists(file);
      }
    }
  }

  boolean isOfThisProcess(Path file) {
    return directory.isThisProcess(processOf(file));
  }

  boolean isOfEndedProcess(Path file) throws IOException {
    return directory.hasEnded(processOf(file));
  }

  private String processOf(Path file) {
    String name = file.getFileName().toString();
    return name.substring(stem.length() + 1, name.lastIndexOf('-'));
  }

  private List<Path> ofProcesses(String extension) throws IOException {
    return list("\\." + SnapshotDirectory.PROCESS_ID + "-\\d+\\." + extension);
  }

  private List<Path> list(String afterStem) throws IOException {
    return directory.list(Pattern.compile(Pattern.quote(stem) + afterStem));
  }

  private Path file(String afterStem) {
    return directory.path().resolve(stem + afterStem);
  }
}
