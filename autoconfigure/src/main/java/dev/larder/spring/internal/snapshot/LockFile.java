package dev.larder.spring.internal.snapshot;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An exclusive lock on a file, which the operating system releases however its process ends. Paths
 * given here must be real paths.
 *
 * <p>On POSIX, closing any descriptor of a file drops the whole process's locks on it. So another
 * application in this JVM must learn that a file is locked without opening it. It may have its own
 * copy of this class, so each lock is recorded where all class loaders can see it: in a system
 * property.
 */
final class LockFile implements Closeable {
  private static final String PROPERTY = "dev.larder.snapshot.lock:";

  /** A string literal is one object in the whole JVM, so every copy of this class shares it. */
  private static final Object JVM_WIDE = "dev.larder.snapshot.lock";

  /**
   * Channels to files that release d95b9a6, which sets no property, has locked in this JVM. Closing
   * one would drop that lock, so it is kept for the next attempt.
   */
  private static final Map<Path, FileChannel> KEPT_OPEN = new HashMap<>();

  private final Path path;
  private final FileChannel channel;
  private final @Nullable Object identity;
  private boolean released;

  private LockFile(Path path, FileChannel channel) throws IOException {
    this.path = path;
    this.channel = channel;
    this.identity = identityOf(path);
  }

  /**
   * Locks the file, which is created if need be, or returns null if someone else has.
   *
   * @throws AccessDeniedException if it belongs to another user, or is not a regular file
   */
  static @Nullable LockFile tryLock(Path path) throws IOException {
    synchronized (JVM_WIDE) {
      FileChannel channel = null;
      try {
        channel = lock(path, Set.of(CREATE, READ, WRITE), false);
        if (channel == null) {
          return null;
        }
        LockFile lock = new LockFile(path, channel);
        System.setProperty(PROPERTY + path, "held");
        channel = null;
        return lock;
      } catch (NoSuchFileException deletedByItsLastHolder) {
        return null;
      } finally {
        if (channel != null) {
          channel.close();
        }
      }
    }
  }

  /** Tells whether anyone holds the file. It tries a shared lock, so two that ask do not clash. */
  static boolean isLocked(Path path) throws IOException {
    synchronized (JVM_WIDE) {
      try (FileChannel channel = lock(path, Set.of(READ), true)) {
        return channel == null;
      }
    }
  }

  static boolean isHeldInThisJvm(Path path) {
    synchronized (JVM_WIDE) {
      return System.getProperty(PROPERTY + path) != null || KEPT_OPEN.containsKey(path);
    }
  }

  private static @Nullable FileChannel lock(Path path, Set<OpenOption> options, boolean shared)
      throws IOException {
    if (System.getProperty(PROPERTY + path) != null) {
      return null;
    }
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new AccessDeniedException(path.toString(), null, "Not a regular file");
    }
    FileChannel channel = KEPT_OPEN.remove(path);
    if (channel == null) {
      channel = FileChannel.open(path, options, Volume.ownerOnly(path));
    }
    boolean inUse = false;
    try {
      inUse = channel.tryLock(0, Long.MAX_VALUE, shared) != null;
      return inUse ? channel : null;
    } catch (OverlappingFileLockException heldInThisJvm) {
      inUse = true;
      KEPT_OPEN.put(path, channel);
      return null;
    } finally {
      if (!inUse) {
        channel.close();
      }
    }
  }

  /** Tells whether the path still leads to the locked file. A cleaner may have deleted it. */
  boolean isInPlace() throws IOException {
    try {
      return channel.isOpen() && Objects.equals(identity, identityOf(path));
    } catch (NoSuchFileException deleted) {
      return false;
    }
  }

  /** Overwrites the file with this many zeros, which also renews its time of modification. */
  void rewrite(int length) throws IOException {
    // A write by an interrupted thread would close the channel, and so drop the lock.
    boolean interrupted = Thread.interrupted();
    try {
      channel.truncate(length).write(ByteBuffer.allocate(length), 0);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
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
    synchronized (JVM_WIDE) {
      if (!released) {
        System.clearProperty(PROPERTY + path);
        released = true;
        channel.close();
      }
    }
  }

  private static @Nullable Object identityOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }
}
