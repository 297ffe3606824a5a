package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.LarderSettings.Unclaimed;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/** One application context's caches, from start-up to shutdown. */
public final class Caches implements CacheRegistry {
  private static final Log log = LogFactory.getLog(Caches.class);

  private final ConfigurableListableBeanFactory beans;
  private final LarderSettings settings;
  private final Set<String> fixedNames;
  private final CacheFactory factory;
  private final CacheTable table = new CacheTable();
  private final AtomicBoolean closed = new AtomicBoolean();

  private volatile boolean opened;

  /** Null until the first cache is made, so that features may depend on this bean. */
  private volatile @Nullable List<CacheFeature> features;

  /** Makes no cache and asks for no bean yet. */
  public Caches(ConfigurableApplicationContext context, LarderSettings settings) {
    this.beans = context.getBeanFactory();
    this.settings = settings;
    this.fixedNames = settings.fixedNames();
    this.factory = new CacheFactory(beans, settings);
  }

  /** Returns the context's caches. Without auto-configuration, as in a test slice, they are new. */
  public static Caches of(ConfigurableApplicationContext context) {
    // A parent context's caches have other settings, and outlive this context.
    String[] names = context.getBeanNamesForType(Caches.class, false, false);
    if (names.length > 0) {
      return context.getBean(names[0], Caches.class);
    }
    LarderSettings settings = LarderSettings.from(context.getEnvironment());
    if (settings.anyCache(Caches::outlivesProcess)) {
      log.warn("Larder's auto-configuration is not active, so no cache is persistent or clustered");
    }
    return new Caches(context, settings);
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
    List<CacheFeature> joining = closed.get() ? List.of() : features();
    factory.prepare();
    ManagedCache cache =
        table.make(
            name,
            () -> factory.create(name),
            made -> joining.forEach(feature -> feature.attach(made)));
    if (closed.get()) {
      cache.engine().close();
    }
    return cache;
  }

  private List<CacheFeature> features() {
    List<CacheFeature> found = features;
    if (found == null) {
      found = ownFeatures();
      features = found;
    }
    return found;
  }

  /** A parent context's features belong to its own caches. */
  private List<CacheFeature> ownFeatures() {
    Collection<CacheFeature> own = beans.getBeansOfType(CacheFeature.class).values();
    return beans.getBeanProvider(CacheFeature.class).orderedStream().filter(own::contains).toList();
  }

  /** Returns the names of the caches that exist or that {@code cache-names} promises. */
  public List<String> names() {
    return fixedNames.isEmpty()
        ? all().stream().map(ManagedCache::name).toList()
        : List.copyOf(fixedNames);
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
  public Map<String, Map<String, Object>> status(ManagedCache cache) {
    Map<String, Map<String, Object>> byFeature = new LinkedHashMap<>();
    for (CacheFeature feature : features()) {
      Map<String, Object> status = feature.status(cache);
      if (!status.isEmpty()) {
        byFeature.put(feature.name(), status);
      }
    }
    return byFeature;
  }

  /** Checks the settings and makes the caches that are known, once all singletons exist. */
  public void open(CacheManager manager) {
    AnnotatedCaches annotated = AnnotatedCaches.find(beans, manager);
    Set<String> known = new TreeSet<>(annotated.possible());
    all().forEach(early -> known.add(early.name()));
    List<Unclaimed> unclaimed = settings.check(known);
    factory.resolveCallbacks();
    features().forEach(CacheFeature::open);
    fixedNames.forEach(this::obtain);
    annotated.certain().forEach(this::obtain);
    annotated.possible().forEach(this::obtainIfItOutlivesProcess);
    for (Unclaimed cache : unclaimed) {
      log.warn(
          "There are settings for the cache "
              + quote(cache.name())
              + ", which no annotation names. Unless code asks for it later, check its spelling.");
      if (cache.literal()) {
        obtainIfItOutlivesProcess(cache.name());
      }
    }
    features().forEach(feature -> feature.rememberedCaches().forEach(this::obtain));
    destroyFeaturesAfter(annotated.users());
    destroyFeaturesAfter(List.of(beans.getBeanNamesForType(CacheManager.class, false, false)));
    opened = true;
  }

  /** An eviction in a {@code @PreDestroy} method must still reach a snapshot's log. */
  private void destroyFeaturesAfter(Collection<String> users) {
    for (String feature : beans.getBeanNamesForType(CacheFeature.class, false, false)) {
      users.forEach(user -> beans.registerDependentBean(feature, user));
    }
  }

  private void obtainIfItOutlivesProcess(String name) {
    if (outlivesProcess(settings.forCache(name))) {
      obtain(name);
    }
  }

  private static boolean outlivesProcess(CacheSettings cache) {
    return cache.persistent() || cache.cluster() != ClusterMode.NONE;
  }

  /** Lets the features finish, then closes the caches, then ends their threads. */
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    // After a failed start-up a save could replace a good snapshot with a half-restored cache.
    List<CacheFeature> joined =
        opened ? Objects.requireNonNullElse(features, List.of()) : List.of();
    for (int i = joined.size() - 1; i >= 0; i--) {
      try {
        joined.get(i).beforeClose();
      } catch (RuntimeException e) {
        log.error("Larder's " + joined.get(i).name() + " feature failed at shutdown", e);
      }
    }
    try {
      all().forEach(cache -> cache.engine().close());
    } finally {
      factory.close();
    }
  }
}
