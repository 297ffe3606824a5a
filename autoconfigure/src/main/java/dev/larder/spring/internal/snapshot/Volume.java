package dev.larder.spring.internal.snapshot;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that snapshots ask of the file system. Tests override it to play volumes that fail or lack a
 * feature.
 *
 * <p>It writes through {@code java.io}, because an interrupt closes a channel for all its users.
 */
class Volume {

  void createDirectory(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory, permissions(directory, "rwx------"));
    }
  }

  /** Creates an empty file that others cannot open at any moment. */
  void createFile(Path file) throws IOException {
    Files.createFile(file, ownerOnly(file));
  }

  /** Returns the names in a directory, or none if it is missing. */
  List<String> list(Path directory) throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
      files.forEach(file -> names.add(file.getFileName().toString()));
    } catch (NoSuchFileException missing) {
      return List.of();
    } catch (DirectoryIteratorException e) {
      throw new IOException(e.getCause());
    }
    return names;
  }

  /** Returns null if there is no such file. */
  @Nullable BasicFileAttributes attributes(Path file) throws IOException {
    try {
      return Files.readAttributes(file, BasicFileAttributes.class);
    } catch (NoSuchFileException missing) {
      return null;
    }
  }

  /** Refuses all but a regular file: opening a named pipe would block for ever. */
  InputStream read(Path file) throws IOException {
    if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
      throw new FileSystemException(file.toString(), null, "Not a regular file");
    }
    return Files.newInputStream(file);
  }

  FileOutputStream write(Path file) throws IOException {
    return new FileOutputStream(file.toFile());
  }

  RandomAccessFile edit(Path file) throws IOException {
    return new RandomAccessFile(file.toFile(), "rw");
  }

  void sync(FileOutputStream file) throws IOException {
    file.getFD().sync();
  }

  /** Makes renames durable. Windows has no such call, and journals them itself. */
  void syncDirectory(Path directory) throws IOException {
    if (isPosix(directory)) {
      try (FileChannel channel = FileChannel.open(directory)) {
        channel.force(true);
      }
    }
  }

  /** Renames atomically, in place of any file of the new name. */
  void rename(Path from, Path to) throws IOException {
    Files.move(from, to, ATOMIC_MOVE);
  }

  void delete(Path file) throws IOException {
    Files.deleteIfExists(file);
  }

  /** See {@link LockFile#tryLock}. */
  @Nullable LockFile tryLock(Path file) throws IOException {
    return LockFile.tryLock(file);
  }

  /** See {@link LockFile#isLocked}. */
  boolean isLocked(Path file) throws IOException {
    return LockFile.isLocked(file);
  }

  static FileAttribute<?>[] ownerOnly(Path file) {
    return permissions(file, "rw-------");
  }

  private static FileAttribute<?>[] permissions(Path path, String permissions) {
    return isPosix(path)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
