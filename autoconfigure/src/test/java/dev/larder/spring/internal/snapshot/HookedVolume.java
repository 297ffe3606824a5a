package dev.larder.spring.internal.snapshot;

import java.io.FileOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/**
 * The real file system, with a hook before each step that may count it or fail it. A write is two
 * steps, so it can fail half done, and a rename has a second for one that fails after its effect.
 * It skips the syncs, which only a power cut would show.
 */
class HookedVolume extends Volume {
  interface StepHook {
    void before(String step, Path file) throws IOException;
  }

  volatile StepHook hook = (step, file) -> {};

  @Override
  void createDirectory(Path directory) throws IOException {
    hook.before("createDirectory", directory);
    super.createDirectory(directory);
  }

  @Override
  void createFile(Path file) throws IOException {
    hook.before("createFile", file);
    super.createFile(file);
  }

  @Override
  List<String> list(Path directory) throws IOException {
    hook.before("list", directory);
    return super.list(directory);
  }

  @Override
  BasicFileAttributes attributes(Path file) throws IOException {
    hook.before("attributes", file);
    return super.attributes(file);
  }

  @Override
  InputStream read(Path file) throws IOException {
    hook.before("openToRead", file);
    return new FilterInputStream(super.read(file)) {
      @Override
      public int read(byte[] to, int offset, int length) throws IOException {
        hook.before("read", file);
        return super.read(to, offset, length);
      }
    };
  }

  @Override
  FileOutputStream write(Path file) throws IOException {
    hook.before("openToWrite", file);
    return new FileOutputStream(file.toFile()) {
      @Override
      public void write(byte[] bytes) throws IOException {
        write(bytes, 0, bytes.length);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        hook.before("write", file);
        super.write(bytes, offset, length / 2);
        hook.before("writeTheRest", file);
        super.write(bytes, offset + length / 2, length - length / 2);
      }
    };
  }

  @Override
  RandomAccessFile edit(Path file) throws IOException {
    hook.before("openToEdit", file);
    return new RandomAccessFile(file.toFile(), "rw") {
      @Override
      public void write(byte[] bytes) throws IOException {
        hook.before("append", file);
        super.write(bytes, 0, bytes.length / 2);
        hook.before("appendTheRest", file);
        super.write(bytes, bytes.length / 2, bytes.length - bytes.length / 2);
      }

      @Override
      public void setLength(long length) throws IOException {
        hook.before("truncate", file);
        super.setLength(length);
      }
    };
  }

  @Override
  void sync(FileOutputStream file) throws IOException {
    hook.before("sync", Path.of(""));
  }

  @Override
  void syncDirectory(Path directory) throws IOException {
    hook.before("syncDirectory", directory);
  }

  @Override
  void rename(Path from, Path to) throws IOException {
    hook.before("rename", to);
    super.rename(from, to);
    hook.before("renamed", to);
  }

  @Override
  void delete(Path file) throws IOException {
    hook.before("delete", file);
    super.delete(file);
  }

  @Override
  LockFile tryLock(Path file) throws IOException {
    hook.before("lock", file);
    return super.tryLock(file);
  }

  @Override
  boolean isLocked(Path file) throws IOException {
    hook.before("isLocked", file);
    return super.isLocked(file);
  }
}
