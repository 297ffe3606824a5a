package dev.larder.spring.internal.snapshot;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * This process's standing in a directory that it may share with others.
 *
 * <p>Each process locks a file {@code <id>.process} for as long as it lives, and puts that id in
 * the names of its logs and temporary files. The one that also locks {@code larder.lock} is the
 * saver: it alone writes snapshots, and tidies up after those that have gone.
 */
final class SnapshotDirectory implements Closeable {
  static final String PROCESS_ID = "[0-9a-f]{16}";

  private static final String PROCESS = ".process";
  private static final Pattern PROCESS_FILE = Pattern.compile(PROCESS_ID + Pattern.quote(PROCESS));

  private final Path path;
  private final String processId = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
  private final AtomicLong names = new AtomicLong();
  private @Nullable LockFile presence;
  private @Nullable LockFile saver;
  private boolean closed;

  SnapshotDirectory(Path path) {
    this.path = path.toAbsolutePath();
  }

  Path path() {
    return path;
  }

  /** Returns {@code <id>-<number>}, which is part of no other file's name. */
  String uniqueName() {
    return processId + "-" + names.incrementAndGet();
  }

  /**
   * Creates the directory if it is missing, shows that this process lives, and tries to become the
   * saver. Returns whether this process is the saver.
   */
  synchronized boolean enter() throws IOException {
    if (closed) {
      throw new IOException("The application has stopped");
    }
    if (!Files.isDirectory(path)) {
      Files.createDirectories(path, OwnerOnly.directory(path));
    }
    if (presence != null && !presence.isInPlace()) {
      presence.close();
      presence = null;
    }
    if (saver != null && !saver.isInPlace()) {
      saver.close();
      saver = null;
    }
    if (presence == null) {
      presence = announce();
    }
    if (saver == null) {
      saver = LockFile.tryLock(path.toRealPath().resolve("larder.lock"));
      if (saver != null) {
        forgetEndedProcesses();
      }
    }
    return saver != null;
  }

  /** Between the file's creation and its lock, the saver may take it for that of a dead process. */
  private LockFile announce() throws IOException {
    Path file = processFile(processId);
    for (int attempt = 0; attempt < 1000; attempt++) {
      LockFile lock = LockFile.tryLock(file);
      if (lock != null) {
        return lock;
      }
    }
    throw new IOException("Cannot lock " + file);
  }

  boolean isThisProcess(String id) {
    return processId.equals(id);
  }

  /** Tells whether the process with this id has gone, and if so deletes its lock file. */
  synchronized boolean hasEnded(String id) throws IOException {
    Path file = processFile(id);
    if (!Files.exists(file)) {
      return !isThisProcess(id);
    }
    LockFile lock = LockFile.tryLock(file);
    if (lock != null) {
      lock.delete();
    }
    return lock != null;
  }

  private void forgetEndedProcesses() throws IOException {
    for (Path file : list(PROCESS_FILE)) {
      hasEnded(file.getFileName().toString().replace(PROCESS, ""));
    }
  }

  private Path processFile(String id) throws IOException {
    return path.toRealPath().resolve(id + PROCESS);
  }

  /** Returns the files whose whole names match, sorted. */
  List<Path> list(Pattern name) throws IOException {
    List<Path> files = new ArrayList<>();
    try (DirectoryStream<Path> matching =
        Files.newDirectoryStream(path, f -> name.matcher(f.getFileName().toString()).matches())) {
      matching.forEach(files::add);
    } catch (DirectoryIteratorException e) {
      throw new IOException(e.getCause());
    }
    files.sort(null);
    return files;
  }

  /** Makes renames durable. Windows has no such call, and journals them itself. */
  void sync() throws IOException {
    if (OwnerOnly.isPosix(path)) {
      try (FileChannel channel = FileChannel.open(path)) {
        channel.force(true);
      }
    }
  }

  /** Leaves {@code larder.lock} in place: deleting it would let two processes lock two files. */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      try (LockFile unused = saver) {
        if (presence != null) {
          presence.delete();
        }
      }
    }
  }
}
