package dev.larder.spring.internal.snapshot;

import dev.larder.Stats;
import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.GlobalSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/**
 * Restores each persistent cache as it is made, and has it watched and saved from then on. Without
 * one it loads no codec, starts no thread and touches no file.
 */
final class SnapshotFeature implements CacheFeature, Ordered, AutoCloseable {
  private final LarderSettings settings;
  private final CodecProvider codecs;
  private final Supplier<@Nullable RemoteChanges> remoteChanges;
  private final UnaryOperator<String> tagSchemes;
  private final Host host;
  private final Headers headers;
  private final HeapGuard heap;
  private final DirectoryReport directoryReport;
  private final SnapshotDirectory directory;
  private final DirectoryWatch watch;
  private final SaveRounds rounds;
  private final TagRouting tagRouting;
  private final Map<String, PersistentCache> caches = new ConcurrentSkipListMap<>();

  /** Removed caches whose snapshots may still be there, or be saved again by another process. */
  private final Set<String> distrusted = ConcurrentHashMap.newKeySet();

  /** The caches that were made only because they have a snapshot. */
  private volatile Set<String> remembered = Set.of();

  /**
   * Makes the feature.
   *
   * @param inService false for a cache that a later feature refused: it is closed, and saving it
   *     would replace a good snapshot with an empty one
   * @param tagSchemes gives the {@link ManagedCache#tagScheme} of a cache that need not exist
   */
  SnapshotFeature(
      LarderSettings settings,
      CodecProvider codecs,
      Supplier<@Nullable RemoteChanges> remoteChanges,
      Predicate<ManagedCache> inService,
      UnaryOperator<String> tagSchemes,
      Host host) {
    this.settings = settings;
    this.codecs = codecs;
    this.remoteChanges = remoteChanges;
    this.tagSchemes = tagSchemes;
    this.host = host;
    GlobalSettings.Snapshot snapshot = settings.global().snapshot();
    // The settings refuse a persistent cache without a directory, so the stand-in is never used.
    Path path = Objects.requireNonNullElse(snapshot.directory(), Path.of("unset"));
    headers = new Headers(snapshot, host.clock());
    heap = new HeapGuard(host);
    directoryReport = new DirectoryReport(path);
    directory = new SnapshotDirectory(path, host, directoryReport);
    watch = new DirectoryWatch(directory, host, directoryReport, caches.values());
    tagRouting = new TagRouting(directory, watch, directoryReport, this::unopened);
    rounds =
        new SaveRounds(
            directory,
            watch,
            snapshot,
            caches.values(),
            persistent -> inService.test(persistent.cache()),
            persistent -> isInUse(persistent.cache()));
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
  public Collection<String> rememberedCaches() {
    if (settings.anyCache(CacheSettings::persistent)) {
      remembered =
          new SavedCaches(directory.path(), host.volume(), headers, heap)
              .find(name -> !caches.containsKey(name) && settings.forCache(name).persistent());
    }
    return remembered;
  }

  /** Saving a cache that the application has given up would keep it alive for ever. */
  private boolean isInUse(ManagedCache cache) {
    Stats stats = cache.engine().stats();
    return !remembered.contains(cache.name()) || stats.hits() + stats.misses() > 0;
  }

  @Override
  public void attach(ManagedCache cache) {
    if (!cache.settings().persistent()) {
      return;
    }
    PersistentCache persistent =
        new PersistentCache(
            cache, directory, host, codecs.get(), io(), directoryReport, rounds::saveSoon);
    // First, since the heartbeat must go on during a long restore.
    startThreads();
    persistent.restore(tagRouting, !distrusted.contains(cache.name()));
    closeQuietly(caches.put(cache.name(), persistent));
    watch.cacheAdded();
  }

  @Override
  public void detach(ManagedCache cache) {
    PersistentCache persistent = caches.remove(cache.name());
    if (persistent != null) {
      distrusted.add(cache.name());
      persistent.recordEnd();
      tagRouting.forget(persistent);
      rounds.betweenRounds(
          () -> {
            if (persistent.deleteFiles()) {
              distrusted.remove(cache.name());
            }
          });
    }
  }

  @Override
  public Runnable evictingTags(Tags tags, @Nullable Set<String> names) {
    if (settings.anyCache(CacheSettings::persistent)) {
      tagRouting.evict(tags, names);
    }
    return () -> {};
  }

  private UnopenedCache unopened(String name, String stem) {
    CacheFiles files = new CacheFiles(directory, host.volume(), name, stem);
    String cache = files.findName();
    SnapshotReport report = new SnapshotReport(cache, files.snapshot(), directoryReport);
    String scheme = tagSchemes.apply(cache);
    KeyLog log = new KeyLog(files, host, codecs.get(), () -> scheme, report, () -> {});
    return new UnopenedCache(directory, host.volume(), files, report, log);
  }

  private SnapshotIo io() {
    return new SnapshotIo(host, codecs.get(), headers, heap, remoteChanges.get());
  }

  /** The next cache, or the next save, tries again. */
  private void startThreads() {
    try {
      watch.start();
      rounds.start();
      directoryReport.threadsStarted();
    } catch (OutOfMemoryError noThreadsLeft) {
      directoryReport.threadsFailed(noThreadsLeft);
    }
  }

  /** Does what {@code larder.snapshot.interval} does, and waits for that. */
  void saveChanged() {
    rounds.saveChanged();
  }

  /** Does what {@link Host#watchInterval} does, and waits for that. */
  void watchNow() {
    watch.tickNow();
  }

  /** Saves every persistent cache, waits for that, and returns by name whether each was saved. */
  Map<String, Boolean> saveNow() {
    Set<PersistentCache> saved = caches.isEmpty() ? Set.of() : rounds.saveAll();
    Map<String, Boolean> byName = new LinkedHashMap<>();
    caches.forEach((name, cache) -> byName.put(name, saved.contains(cache)));
    return byName;
  }

  /** Returns a snapshot of any cache, persistent or not. */
  InputStream download(ManagedCache cache) throws IOException {
    return new ExportStream(cache, io());
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    PersistentCache persistent = find(cache.name());
    return persistent == null ? Map.of() : persistent.report().status();
  }

  SnapshotReport report(String persistentCache) {
    return Objects.requireNonNull(caches.get(persistentCache)).report();
  }

  @Nullable PersistentCache find(String name) {
    return caches.get(name);
  }

  @Override
  public void beforeClose() {
    if (!caches.isEmpty()) {
      rounds.saveAtShutdown();
    }
    rounds.close();
  }

  /** Lets go of the directory. Saves nothing, since this also runs when start-up has failed. */
  @Override
  public void close() {
    rounds.close();
    watch.close();
    caches.values().forEach(SnapshotFeature::closeQuietly);
    tagRouting.close();
    closeQuietly(directory);
  }

  static void closeQuietly(@Nullable Closeable closeable) {
    try {
      if (closeable != null) {
        closeable.close();
      }
    } catch (IOException e) {
      LogFactory.getLog(SnapshotFeature.class).warn("Cannot release a snapshot's file", e);
    }
  }
}
