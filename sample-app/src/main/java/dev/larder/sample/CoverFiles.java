package dev.larder.sample;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.Weigher;
import jakarta.annotation.PreDestroy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.util.FileSystemUtils;

/** Creates, weighs and deletes cover files. The {@code covers} cache names this bean. */
@Component
class CoverFiles implements Weigher<Long, Path>, Hooks<Long, Path> {
  private final AtomicLong generation = new AtomicLong();
  private final Path directory;

  CoverFiles(@Value("${sample.directory}") String parent) throws IOException {
    directory = Files.createTempDirectory(Files.createDirectories(Path.of(parent)), "covers-");
  }

  /**
   * Writes a file under a name of its own. An older cover of the book may still be streaming, and
   * when that ends its hook must not delete the new one.
   */
  Path create(long id, String svg) {
    Path file = directory.resolve(id + "-" + generation.incrementAndGet() + ".svg");
    try {
      return Files.writeString(file, svg);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public long weigh(Long id, Path file) {
    return file.toFile().length();
  }

  @Override
  public void onRemoval(Long id, Path file, RemovalCause cause) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @PreDestroy
  void deleteDirectory() throws IOException {
    FileSystemUtils.deleteRecursively(directory);
  }
}
