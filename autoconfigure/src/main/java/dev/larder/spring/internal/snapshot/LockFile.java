package dev.larder.spring.internal.snapshot;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An exclusive lock on a file, which the operating system releases however its process ends. */
final class LockFile implements Closeable {
  /**
   * On POSIX, closing any descriptor of a file drops the whole process's locks on it. So a second
   * application context must learn here that a file is locked, without opening it.
   */
  private static final Set<Path> HELD_IN_THIS_JVM = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel channel;
  private final @Nullable Object identity;

  private LockFile(Path path, FileChannel channel) throws IOException {
    this.path = path;
    this.channel = channel;
    this.identity = identityOf(path);
  }

  /** Locks the file, which is created if need be, or returns null if someone else has. */
  static @Nullable LockFile tryLock(Path realPath) throws IOException {
    if (!HELD_IN_THIS_JVM.add(realPath)) {
      return null;
    }
    FileChannel channel = null;
    LockFile lock = null;
    try {
      channel =
          FileChannel.open(
              realPath,
              Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
              OwnerOnly.file(realPath));
      lock = channel.tryLock() == null ? null : new LockFile(realPath, channel);
      return lock;
    } catch (OverlappingFileLockException | NoSuchFileException lost) {
      // Another class loader holds it, or its last holder deleted it just before we got it.
      return null;
    } finally {
      if (lock == null) {
        release(realPath, channel);
      }
    }
  }

  /** Tells whether the path still leads to the locked file. A cleaner may have deleted it. */
  boolean isInPlace() throws IOException {
    try {
      return Objects.equals(identity, identityOf(path));
    } catch (NoSuchFileException deleted) {
      return false;
    }
  }

  /** Deletes the file while it is still locked, then lets go. */
  void delete() throws IOException {
    try (this) {
      Files.deleteIfExists(path);
    }
  }

  @Override
  public void close() throws IOException {
    release(path, channel);
  }

  private static void release(Path path, @Nullable FileChannel channel) throws IOException {
    try {
      if (channel != null) {
        channel.close();
      }
    } finally {
      HELD_IN_THIS_JVM.remove(path);
    }
  }

  private static @Nullable Object identityOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }
}
