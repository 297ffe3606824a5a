package dev.larder.sample;

import dev.larder.Larder;
import dev.larder.Lease;
import java.nio.file.Path;
import java.util.Objects;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.stereotype.Service;

/**
 * A cache of generated files. {@code @Cacheable} cannot know when its caller is done with a file,
 * so this uses the native cache and its leases.
 */
@Service
class Covers {
  private final Larder<Long, Path> cache;
  private final BookRepository repository;
  private final CoverFiles files;

  @SuppressWarnings("unchecked") // Only this class puts values in the cache.
  Covers(CacheManager cacheManager, BookRepository repository, CoverFiles files) {
    Cache covers = Objects.requireNonNull(cacheManager.getCache("covers"));
    this.cache = (Larder<Long, Path>) covers.getNativeCache();
    this.repository = repository;
    this.files = files;
  }

  /** Returns the book's cover, drawn now if need be. The file exists until the lease is closed. */
  Lease<Path> lease(long id) {
    return cache.lease(id, this::draw);
  }

  /** As {@link #lease}, but returns at once and draws the cover in the background. */
  Lease<Path> prefetch(long id) {
    return cache.prefetch(id, this::draw);
  }

  private Path draw(long id) {
    Book book = repository.find(id).orElseThrow(() -> new NoSuchBookException(id));
    return files.create(id, CoverArt.svg(book));
  }
}
