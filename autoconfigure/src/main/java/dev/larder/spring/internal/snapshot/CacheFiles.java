package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotFormatException;
import dev.larder.snapshot.SnapshotReader;
import dev.larder.spring.internal.snapshot.DirectoryListing.NumberedFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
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
  private static final int KEPT_ASIDE = 5;
  private static final int READABLE_CHARS = 40;
  private static final Pattern PLAIN = Pattern.compile("[a-z0-9][a-z0-9_-]{0,63}");
  private static final Pattern HASHED = Pattern.compile("\\w*\\+[0-9a-f]{32}");
  private static final Pattern WINDOWS_DEVICE = Pattern.compile("con|prn|aux|nul|(com|lpt)[0-9]");

  private final SnapshotDirectory directory;
  private final Volume volume;
  private final String cacheName;
  private final String stem;

  CacheFiles(SnapshotDirectory directory, Volume volume, String cacheName) {
    this(directory, volume, cacheName, stem(cacheName));
  }

  /** For a cache that is known only from its files, the stem may stand in for the name. */
  CacheFiles(SnapshotDirectory directory, Volume volume, String cacheName, String stem) {
    this.directory = directory;
    this.volume = volume;
    this.cacheName = cacheName;
    this.stem = stem;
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

  /** Returns the stem of the cache whose snapshot, or download, has this before the extension. */
  static String stemOfSnapshot(String fileName) {
    return HASHED.matcher(fileName).matches() ? fileName : stem(fileName);
  }

  Path snapshot() {
    return file(DirectoryListing.SNAPSHOT);
  }

  /** Returns the snapshot to restore, if there is one. */
  @Nullable Path source() throws IOException {
    Path download = download();
    if (download != null) {
      return download;
    }
    return volume.attributes(snapshot()) == null ? null : snapshot();
  }

  /**
   * Finds {@code <cache name>.snapshot} where that is not our own name for it, so that nobody has
   * to work out a hash to put a download in place. The header tells it from another cache's file.
   */
  private @Nullable Path download() throws IOException {
    String name = cacheName + DirectoryListing.SNAPSHOT;
    if (stem.equals(cacheName) || !directory.lastListing().snapshots().contains(name)) {
      return null;
    }
    Path file = directory.path().resolve(name);
    try (InputStream in = volume.read(file)) {
      return Headers.isOf(cacheName, new SnapshotReader(in).header()) ? file : null;
    } catch (SnapshotFormatException | FileSystemException notOursToRead) {
      return null;
    }
  }

  /** Returns the cache's name, from its snapshot if the stem has stood in for that. */
  String findName() {
    if (!cacheName.equals(stem) || !HASHED.matcher(stem).matches()) {
      return cacheName;
    }
    try (InputStream in = volume.read(snapshot())) {
      return new SnapshotReader(in).header().cacheName();
    } catch (IOException missingOrDamaged) {
      return cacheName;
    }
  }

  /** Returns an unused name for a temporary file. */
  Path nextTemporary() {
    return file("." + directory.uniqueName() + ".tmp");
  }

  /** Returns an unused name for a log of this process, numbered above all its earlier ones. */
  Path nextLog() {
    return file("." + directory.uniqueName() + ".log");
  }

  /** Returns the logs that other processes keep, or kept, for this cache. */
  List<NumberedFile> logsOfPeers(Survey survey) {
    return survey.logsOfPeers(stem);
  }

  /**
   * Renames a synced temporary file to be the snapshot. The condition is checked under the monitor
   * of {@link #discardSnapshot}, so that a running save cannot undo a discard.
   */
  synchronized void publishSnapshot(Path temporary, BooleanSupplier logIsComplete)
      throws IOException {
    if (!logIsComplete.getAsBoolean()) {
      throw new IOException("A change during the save could not be logged");
    }
    if (!directory.isSaver()) {
      throw new IOException("Another process has become the saver");
    }
    volume.rename(temporary, snapshot());
    deleteDownload();
  }

  synchronized void discardSnapshot() throws IOException {
    if (Files.isDirectory(directory.path())) {
      volume.delete(snapshot());
      deleteDownload();
    }
  }

  void deleteSetAside(Survey survey) throws IOException {
    for (Path file : survey.listing().setAside(stem)) {
      volume.delete(file);
    }
  }

  /** Deletes the logs of every process. */
  void deleteLogs(Survey survey) throws IOException {
    for (NumberedFile log : survey.listing().logs(stem)) {
      volume.delete(log.path());
    }
  }

  private void deleteDownload() throws IOException {
    Path download = download();
    if (download != null) {
      volume.delete(download);
    }
  }

  /** Renames a snapshot that cannot be read in full, and returns its new path. */
  Path setAside(Path snapshot, long now) throws IOException {
    List<Path> earlier = directory.lastListing().setAside(stem);
    for (Path oldest : earlier.subList(0, Math.max(0, earlier.size() - KEPT_ASIDE + 1))) {
      if (!Files.isDirectory(oldest)) {
        volume.delete(oldest);
      }
    }
    Path target;
    long time = now;
    do {
      target = file("." + "%13s".formatted(time++).replace(' ', '0') + ".unreadable");
    } while (volume.attributes(target) != null);
    volume.rename(snapshot, target);
    return target;
  }

  private Path file(String afterStem) {
    return directory.path().resolve(stem + afterStem);
  }
}
