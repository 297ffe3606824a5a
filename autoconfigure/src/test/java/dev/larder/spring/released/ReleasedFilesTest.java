package dev.larder.spring.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCache;
import dev.larder.spring.released.Library.Isbn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.FileSystemUtils;

/**
 * Restores from the directory that a release left when it was killed: snapshots, and logs of what
 * changed after they were saved.
 */
class ReleasedFilesTest {
  /** Its capital letter puts a hash in the names of its files. */
  private static final String BOOKS = "newBooks";

  private static final String CLEARED = "cleared";
  private static final Object EVICTED = new Isbn("evicted");
  private static final Object UPDATED = new SimpleKey("updated", 7L);

  @TempDir Path directory;

  @ParameterizedTest
  @MethodSource(Fixtures.RELEASES)
  void whatWasNotChangedComesBackInOrderAtEveryStart(Path release) throws IOException {
    FileSystemUtils.copyRecursively(release.resolve("files"), directory);
    List<Object> hottestFirst = new ArrayList<>(Library.entries().keySet());
    Collections.reverse(hottestFirst);

    for (int start = 0; start < 2; start++) {
      try (ConfigurableApplicationContext context = start(directory)) {
        Cache books = Library.cache(context, BOOKS);

        assertThat(keys(books)).isEqualTo(hottestFirst);
        Library.entries()
            .forEach((key, value) -> assertThat(books.get(key).get()).isEqualTo(value));
        assertThat(keys(Library.cache(context, CLEARED))).isEmpty();
      }
    }
  }

  /** Shows that it is the logs that keep these entries out of the test above. */
  @ParameterizedTest
  @MethodSource(Fixtures.RELEASES)
  void withoutTheLogsTheChangedEntriesComeBackToo(Path release) throws IOException {
    try (Stream<Path> files = Files.list(release.resolve("files"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".snapshot")).toList()) {
        Files.copy(file, directory.resolve(file.getFileName()));
      }
    }

    try (ConfigurableApplicationContext context = start(directory)) {
      Cache books = Library.cache(context, BOOKS);

      assertThat(books.get(EVICTED).get()).isEqualTo(Library.book("Sanditon"));
      assertThat(books.get(UPDATED).get()).isEqualTo(Library.book("First Impressions"));
      assertThat(Library.cache(context, CLEARED).get(1).get()).isEqualTo("one");
    }
  }

  static void record(Path release, Path work) throws IOException {
    try (ConfigurableApplicationContext context = start(work)) {
      Cache books = Library.cache(context, BOOKS);
      books.put(EVICTED, Library.book("Sanditon"));
      Library.entries().forEach(books::put);
      books.put(UPDATED, Library.book("First Impressions"));
      Library.cache(context, CLEARED).put(1, "one");
    }
    try (ConfigurableApplicationContext context = start(work)) {
      Library.cache(context, BOOKS).evict(EVICTED);
      Library.cache(context, BOOKS).put(UPDATED, Library.book("Pride and Prejudice"));
      Library.cache(context, CLEARED).clear();
      // A copy made before the last save is what a kill would leave.
      FileSystemUtils.deleteRecursively(release.resolve("files"));
      FileSystemUtils.copyRecursively(work, release.resolve("files"));
    }
  }

  private static List<Object> keys(Cache cache) {
    return ((LarderCache) cache).getNativeCache().keys();
  }

  private static ConfigurableApplicationContext start(Path directory) {
    return Library.application(
            "spring.cache.cache-names=" + BOOKS + "," + CLEARED,
            "larder.snapshot.directory=" + directory,
            "larder.snapshot.max-age=none",
            "larder.defaults.persistent=true",
            "larder.caches." + BOOKS + ".ttl=36500d")
        .run();
  }
}
