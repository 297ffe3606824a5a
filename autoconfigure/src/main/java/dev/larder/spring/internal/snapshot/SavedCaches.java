package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotHeader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.apache.commons.logging.LogFactory;

/**
 * Finds the caches that earlier runs have saved. Code may name a cache only at run time, and until
 * that cache is open, clearing all caches would miss its snapshot.
 */
final class SavedCaches {
  private final Path directory;
  private final Volume volume;
  private final Headers headers;
  private final HeapGuard heap;

  SavedCaches(Path directory, Volume volume, Headers headers, HeapGuard heap) {
    this.directory = directory;
    this.volume = volume;
    this.headers = headers;
    this.heap = heap;
  }

  /** Returns the names of the wanted caches whose snapshots could still give an entry. */
  Set<String> find(Predicate<String> wanted) {
    Set<String> names = new TreeSet<>();
    try {
      for (String file : new DirectoryListing(directory, volume.list(directory)).snapshots()) {
        add(file, wanted, names);
      }
    } catch (IOException e) {
      LogFactory.getLog(SavedCaches.class).debug("A restore would report this", e);
    }
    return names;
  }

  private void add(String file, Predicate<String> wanted, Set<String> names) {
    try (SnapshotFile snapshot = SnapshotFile.open(directory.resolve(file), volume, heap)) {
      SnapshotHeader header = snapshot.header();
      String name = header.cacheName();
      boolean inPlace =
          file.equals(CacheFiles.stem(name) + DirectoryListing.SNAPSHOT)
              || file.equals(name + DirectoryListing.SNAPSHOT);
      if (inPlace && wanted.test(name) && headers.whyOutdated(header) == null) {
        // Added first, since an entry that is too large to read now is an entry all the same.
        boolean added = names.add(name);
        if (snapshot.next() == null && added) {
          names.remove(name);
        }
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      LogFactory.getLog(SavedCaches.class).debug("A restore would report this", e);
    }
  }
}
