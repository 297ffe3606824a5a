package dev.larder.spring.internal.snapshot;

import dev.larder.Larder;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import dev.larder.internal.support.Background;
import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.springframework.mock.env.MockEnvironment;

/** One run of an application with persistent caches: real engines and files, and no context. */
final class AppRun implements AutoCloseable {
  final SnapshotFeature snapshots;
  final CodecProvider codecs;

  /** How this run tags its caches. Set it before the first is made. */
  volatile String tagScheme = "";

  private final LarderSettings settings;
  private final Clock clock;
  private final Map<String, ManagedCache> caches = new HashMap<>();

  /** Takes properties as {@code defaults.ttl=1m}. */
  AppRun(
      Path directory, Host host, Codec codec, RemoteChanges remoteChanges, String... properties) {
    MockEnvironment environment =
        new MockEnvironment()
            .withProperty("larder.snapshot.directory", directory.toString())
            .withProperty("larder.defaults.persistent", "true");
    for (String property : properties) {
      environment.setProperty("larder." + property.split("=")[0], property.split("=")[1]);
    }
    this.clock = host.clock();
    settings = LarderSettings.from(environment);
    codecs = new CodecProvider(() -> codec);
    snapshots =
        new SnapshotFeature(
            settings, codecs, () -> remoteChanges, cache -> true, name -> tagScheme, host);
  }

  Engine<Object, Object> books() {
    return cache("books");
  }

  Engine<Object, Object> cache(String name) {
    return managed(name).engine();
  }

  ManagedCache managed(String name) {
    return caches.computeIfAbsent(name, this::create);
  }

  private ManagedCache create(String name) {
    CacheSettings cache = settings.forCache(name);
    Larder.Builder<Object, Object> builder = Larder.builder();
    builder.policy(cache.policy()).ttl(cache.ttl()).timeToIdle(cache.timeToIdle());
    builder.staleIfError(cache.staleIfError());
    long start = clock.millis();
    builder.timeSource(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis() - start));
    if (settings.global().memoryBudget() != null) {
      long bytes = settings.global().memoryBudget().toBytes();
      ((EngineBuilder<Object, Object>) builder)
          .budget(new MemoryBudget(bytes, Background.SHARED, null), 0);
    } else if (cache.maxEntries() == null) {
      builder.maxWeight(cache.maxWeight()).weigher((key, value) -> value.toString().length());
    } else {
      builder.maxEntries(cache.maxEntries());
    }
    var engine = (Engine<Object, Object>) builder.build();
    var managed =
        new ManagedCache(
            name, cache, engine, CacheAdapter.create(name, engine, true, false), () -> 0);
    managed.cache().describeTagsBy(() -> tagScheme);
    snapshots.attach(managed);
    return managed;
  }

  /** Puts each key with the value {@code "old <key>"}. */
  AppRun put(Object... keys) {
    for (Object key : keys) {
      books().put(key, "old " + key);
    }
    return this;
  }

  /** Loads the key with the value {@code "old <key>"}, which no log hears of. */
  AppRun tagged(Object key, String... tags) {
    books().access().beginRefill(key).complete("old " + key, null, Tags.of(List.of(tags)));
    return this;
  }

  Tags tagsOf(Object key) {
    return books().contents().page(true, 0, Integer.MAX_VALUE).stream()
        .filter(entry -> entry.key().equals(key))
        .findAny()
        .orElseThrow()
        .tags();
  }

  /** Evicts from all caches, as a manager does. */
  AppRun evictTags(String... names) {
    Tags tags = Tags.of(List.of(names));
    Runnable afterwards = snapshots.evictingTags(tags, null);
    caches.values().forEach(cache -> cache.engine().access().removeTagged(tags));
    afterwards.run();
    return this;
  }

  boolean save() {
    return snapshots.saveNow().get("books");
  }

  /** Does what the watching thread does twice a second. */
  AppRun watch() {
    snapshots.watchNow();
    return this;
  }

  Map<String, Object> status() {
    return snapshots.status(managed("books"));
  }

  String problem() {
    return (String) status().get("problem");
  }

  /** Returns a listener that passes on each changed key, and "*" for a clear. */
  static ChangeListener<Object, Object> listener(Consumer<Object> changed) {
    return new ChangeListener<>() {
      @Override
      public void removed(Object key) {
        changed.accept(key);
      }

      @Override
      public void cleared() {
        changed.accept("*");
      }
    };
  }

  /** Checks the engines' invariants. */
  void verify() {
    caches.values().forEach(cache -> cache.engine().upkeep().verify());
  }

  /** Ends as a context does. */
  void stop() {
    snapshots.beforeClose();
    close();
  }

  /** Ends without a last save, which leaves on disk what a kill would. */
  @Override
  public void close() {
    snapshots.close();
    verify();
    caches.values().forEach(cache -> cache.engine().close());
  }
}
