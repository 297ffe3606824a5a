package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/**
 * Restores each persistent cache as it is made, and decides when they are saved. Without one it
 * loads no codec, starts no thread and touches no file.
 */
final class SnapshotFeature implements CacheFeature, Ordered, AutoCloseable {
  private final GlobalSettings.Snapshot settings;
  private final CodecProvider codecs;
  private final Supplier<@Nullable RemoteChanges> remoteChanges;
  private final Predicate<ManagedCache> inService;
  private final Clock clock;
  private final @Nullable SnapshotDirectory directory;
  private final SavingThread thread;
  private final Map<String, PersistentCache> caches = new ConcurrentSkipListMap<>();
  private final List<Consumer<String>> observers = new CopyOnWriteArrayList<>();

  /**
   * Makes the feature.
   *
   * @param inService false for a cache that a later feature refused: it is closed, and saving it
   *     would replace a good snapshot with an empty one
   */
  SnapshotFeature(
      GlobalSettings.Snapshot settings,
      CodecProvider codecs,
      Supplier<@Nullable RemoteChanges> remoteChanges,
      Predicate<ManagedCache> inService,
      Clock clock) {
    this.settings = settings;
    this.codecs = codecs;
    this.remoteChanges = remoteChanges;
    this.inService = inService;
    this.clock = clock;
    directory = settings.directory() == null ? null : new SnapshotDirectory(settings.directory());
    thread = new SavingThread(Thread.currentThread().getContextClassLoader());
  }

  @Override
  public String name() {
    return "snapshot";
  }

  /** Early to attach, so late to close: after Redis has sent its last changes. */
  @Override
  public int getOrder() {
    return 0;
  }

  @Override
  public void attach(ManagedCache cache) {
    if (!cache.settings().persistent()) {
      return;
    }
    PersistentCache persistent =
        new PersistentCache(
            cache,
            Objects.requireNonNull(directory, "larder.snapshot.directory"),
            settings,
            codecs.get(),
            remoteChanges.get(),
            clock,
            this::saveSoon);
    persistent.restore();
    closeQuietly(caches.put(cache.name(), persistent));
    observers.forEach(observer -> observer.accept(cache.name()));
    Duration interval = settings.interval();
    if (interval != null) {
      thread.repeat(interval, this::saveChanged);
    }
  }

  /** Gives the observer the name of each persistent cache, present and future, at least once. */
  void observe(Consumer<String> observer) {
    observers.add(observer);
    caches.keySet().forEach(observer);
  }

  /** Runs before a log fills up, after which a kill would mean a cold start. */
  private void saveSoon(PersistentCache cache) {
    if (settings.interval() != null) {
      thread.later(() -> save(cache, false));
    }
  }

  /** What the interval does. */
  void saveChanged() {
    caches.values().forEach(cache -> save(cache, false));
  }

  /** Saves every persistent cache, waits for that, and returns by name whether each was saved. */
  Map<String, Boolean> saveNow() {
    Map<String, Boolean> saved = new LinkedHashMap<>();
    caches.keySet().forEach(name -> saved.put(name, false));
    if (!saved.isEmpty()) {
      thread.await(() -> caches.forEach((name, cache) -> saved.put(name, save(cache, true))));
    }
    return saved;
  }

  private boolean save(PersistentCache cache, boolean evenIfUnchanged) {
    return inService.test(cache.cache()) && cache.save(evenIfUnchanged);
  }

  /** Returns a snapshot of any cache, persistent or not. */
  InputStream download(ManagedCache cache) throws IOException {
    RemoteChanges log = remoteChanges.get();
    return new Snapshotter(codecs.get(), settings.version(), clock)
        .stream(cache, log == null ? null : log.position(cache));
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    return caches.containsKey(cache.name()) ? report(cache.name()).status() : Map.of();
  }

  SnapshotReport report(String persistentCache) {
    return Objects.requireNonNull(caches.get(persistentCache)).report();
  }

  /** Saves even unchanged caches, as reads have changed their order and idle deadlines. */
  @Override
  public void beforeClose() {
    saveNow();
    thread.close();
  }

  /** Lets go of the directory. Saves nothing, since this also runs when start-up has failed. */
  @Override
  public void close() {
    thread.close();
    caches.values().forEach(SnapshotFeature::closeQuietly);
    closeQuietly(directory);
  }

  private static void closeQuietly(@Nullable Closeable closeable) {
    try {
      if (closeable != null) {
        closeable.close();
      }
    } catch (IOException e) {
      LogFactory.getLog(SnapshotFeature.class).warn("Cannot release a snapshot's file", e);
    }
  }
}
