package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.internal.budget.MemoryBudget;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.LarderSettings.Unclaimed;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * One application context's caches, from start-up to shutdown. Every {@link LarderCacheManager} of
 * the context is only a door to them, so it can be wrapped, proxied or made again.
 */
public final class Caches implements CacheRegistry {
  private static final Log log = LogFactory.getLog(Caches.class);

  private final ConfigurableListableBeanFactory beans;
  private final LarderSettings settings;
  private final Set<String> fixedNames;
  private final Managers managers;
  private final Features features;
  private final CacheFactory factory;
  private final CacheTagging tags;
  private final CacheTable table;
  private final AtomicLong restoredEntries = new AtomicLong();
  private final AtomicBoolean opened = new AtomicBoolean();
  private final AtomicBoolean remembered = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Whether these belong to one manager, because there is no auto-configuration. */
  private final boolean standalone;

  private volatile boolean started;

  /** Makes no cache and asks for no bean yet. */
  public Caches(ConfigurableApplicationContext context, LarderSettings settings) {
    this(context, settings, false);
  }

  private Caches(
      ConfigurableApplicationContext context, LarderSettings settings, boolean standalone) {
    this.beans = context.getBeanFactory();
    this.settings = settings;
    this.standalone = standalone;
    this.fixedNames = settings.fixedNames();
    this.managers = new Managers(beans);
    this.features = new Features(beans, !settings.isTentative());
    this.table =
        new CacheTable(new CacheLimit(settings.global().maxCaches(), settings::isDeclared));
    this.factory = new CacheFactory(beans, settings);
    this.tags = new CacheTagging(settings, factory.tagSources(), table, features);
  }

  /**
   * Returns the caches that the manager with this bean name is to serve: the context's, or new ones
   * if there is no auto-configuration, as in a test slice.
   */
  public static Caches claim(ConfigurableApplicationContext context, String manager) {
    // A parent context's caches have other settings, and outlive this context.
    String[] names = context.getBeanNamesForType(Caches.class, false, false);
    Caches caches = names.length > 0 ? context.getBean(names[0], Caches.class) : alone(context);
    caches.settings.requireValid();
    caches.factory.requireLibraries();
    caches.managers.report(manager);
    return caches;
  }

  private static Caches alone(ConfigurableApplicationContext context) {
    LarderSettings settings = LarderSettings.from(context.getEnvironment());
    if (settings.anyCache(Caches::outlivesProcess)) {
      log.warn("Larder's auto-configuration is not active, so no cache is persistent or clustered");
    }
    return new Caches(context, settings, true);
  }

  /** Hears that a manager is destroyed, which ends the caches unless its scope is only renewed. */
  public void release(String manager) {
    if (standalone || !managers.isScoped(manager)) {
      close();
    }
  }

  @Override
  public boolean isInUse() {
    return !managers.names().isEmpty();
  }

  @Override
  public String managerName() {
    return managers.firstName();
  }

  /** Returns the cache, made now if need be, or null if there can be none of this name. */
  public @Nullable ManagedCache obtain(String name) {
    ManagedCache cache = table.find(name);
    return cache != null ? cache : make(name);
  }

  private @Nullable ManagedCache make(String name) {
    if (!fixedNames.isEmpty() && !fixedNames.contains(name)) {
      return null;
    }
    // The beans come first, because making one of them may ask for this very cache.
    boolean withFeatures = !closed.get() && !features.all().isEmpty();
    factory.prepare();
    ManagedCache cache =
        table.make(name, () -> factory.create(name), withFeatures ? this::attach : made -> {});
    if (closed.get()) {
      cache.engine().close();
    }
    return cache;
  }

  private void attach(ManagedCache cache) {
    features.attach(cache);
    restoredEntries.addAndGet(cache.engine().size());
  }

  /** Disposes of the cache, and returns whether there was one. */
  public boolean remove(String name) {
    ManagedCache present = table.find(name);
    if (closed.get()) {
      // The features have finished, and still record a clear.
      if (present != null) {
        present.cache().invalidate();
      }
      return false;
    }
    if (present == null) {
      // A snapshot or Redis may hold what an earlier run or another instance put there.
      obtainIfItOutlivesProcess(name);
    }
    Runnable closing = table.remove(name, this::detach);
    if (closing != null) {
      closing.run();
    }
    return present != null && closing != null;
  }

  /** Returns what is left to do. That runs hooks, which may ask for a cache of this name. */
  private Runnable detach(ManagedCache cache) {
    cache.cache().markRemoved();
    cache.engine().changes().addListener(new Successor(table, cache.name()));
    Runnable closing = cache.engine().beginRemoval();
    features.detach(cache);
    return closing;
  }

  /** Returns the names of the caches that exist or that {@code cache-names} promises. */
  public List<String> names() {
    catchUp();
    return fixedNames.isEmpty()
        ? all().stream().map(ManagedCache::name).toList()
        : List.copyOf(fixedNames);
  }

  /** Empties every cache at once. */
  public void invalidateAll() {
    catchUp();
    all().forEach(managed -> managed.cache().invalidate());
  }

  /** A manager that is made after start-up was never opened, yet must clear the saved caches. */
  private void catchUp() {
    if (started && !closed.get()) {
      makeRememberedCaches();
    }
  }

  @Override
  public List<ManagedCache> all() {
    return table.all().stream().sorted(Comparator.comparing(ManagedCache::name)).toList();
  }

  @Override
  public @Nullable ManagedCache find(String name) {
    return table.find(name);
  }

  @Override
  public @Nullable String patternOf(ManagedCache cache) {
    return settings.patternOf(cache.name()).orElse(null);
  }

  @Override
  public Map<String, Map<String, Object>> status(ManagedCache cache) {
    return features.status(cache);
  }

  @Override
  public CacheTagging tags() {
    return tags;
  }

  @Override
  public @Nullable MemoryBudget budget() {
    return factory.budget();
  }

  @Override
  public List<Problem> startUpProblems() {
    return features.startUpProblems();
  }

  /**
   * Checks the settings and makes the caches that are known, once all singletons exist. Does
   * nothing if that is done, or while no manager is Larder's.
   */
  public void open() {
    if (!isInUse() || opened.getAndSet(true)) {
      return;
    }
    AnnotatedCaches annotated = AnnotatedCaches.find(beans, managers);
    Set<String> known = new TreeSet<>(annotated.possible());
    all().forEach(early -> known.add(early.name()));
    List<Unclaimed> unclaimed = settings.check(known);
    factory.resolveReferences();
    if (standalone) {
      UnusedTags.warn(beans, "Larder's auto-configuration is not active.");
    }
    features.open();
    fixedNames.forEach(this::obtain);
    annotated.certain().forEach(this::obtain);
    annotated.possible().forEach(this::obtainIfItOutlivesProcess);
    unclaimed.forEach(this::openUnclaimed);
    makeRememberedCaches();
    // An eviction in a @PreDestroy method must still reach a snapshot's log.
    features.outlive(annotated.users());
    features.outlive(List.of(beans.getBeanNamesForType(CacheManager.class, false, false)));
    markStarted();
    int caches = table.all().size();
    long entries = restoredEntries.get();
    log.info(
        "Larder is the cache provider behind the bean %s, with %s and %s"
            .formatted(
                quote(managerName()),
                caches + (caches == 1 ? " cache" : " caches"),
                entries + (entries == 1 ? " restored entry" : " restored entries")));
  }

  private void makeRememberedCaches() {
    if (!remembered.getAndSet(true)) {
      features.forEachRememberedCache(this::obtain);
    }
  }

  private void openUnclaimed(Unclaimed cache) {
    // A pattern is for caches that are named at run time, so no annotation would name this one.
    if (settings.patternOf(cache.name()).isEmpty()) {
      log.warn(
          "There are settings for the cache "
              + quote(cache.name())
              + ", which no annotation names. Unless code asks for it later, check its spelling.");
    }
    if (cache.literal()) {
      obtainIfItOutlivesProcess(cache.name());
    }
  }

  private void obtainIfItOutlivesProcess(String name) {
    if (outlivesProcess(settings.forCache(name))) {
      obtain(name);
    }
  }

  static boolean outlivesProcess(CacheSettings cache) {
    return cache.persistent() || cache.cluster() != ClusterMode.NONE;
  }

  /** Hears that the context starts. A lazy manager may have come by now, or may come later. */
  public void start() {
    open();
    markStarted();
    factory.setMayFreeze(false);
  }

  /**
   * Hears that the context is not running, which is when Spring lets a CRaC checkpoint freeze the
   * process. Until {@link #start}, every hit reads the clock.
   */
  public void pause() {
    factory.setMayFreeze(true);
  }

  private void markStarted() {
    started = true;
    features.started();
  }

  /** Lets the features finish, then closes the caches, then ends their threads. */
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      // After a failed start-up a save could replace a good snapshot with a half-restored cache.
      if (started) {
        features.beforeClose();
      }
      all().forEach(cache -> cache.engine().close());
    } finally {
      factory.close();
    }
  }
}
