package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.registry.CacheRegistry.Problem;
import dev.larder.spring.internal.settings.InvalidSettingException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.NestedExceptionUtils;

/**
 * Calls a context's {@link CacheFeature} beans, and keeps their failures from the application. Only
 * a refused setting gets through, and only while it can still stop start-up.
 */
final class Features {
  private static final Log log = LogFactory.getLog(Features.class);

  private final ConfigurableListableBeanFactory beans;

  /** Why a cache lacks a feature. */
  private final Map<Attachment, String> problems = new ConcurrentHashMap<>();

  /** A cause that strikes every cache is logged once, not once for each. */
  private final Set<Failure> logged = ConcurrentHashMap.newKeySet();

  private final List<Problem> startUpProblems = new CopyOnWriteArrayList<>();

  private volatile boolean refusalsStopStartUp;

  /** Null until the first cache is made, so that features may depend on the registry. */
  private volatile @Nullable List<CacheFeature> found;

  private record Attachment(String feature, String cache) {}

  private record Failure(String feature, String step, Class<?> type) {}

  Features(ConfigurableListableBeanFactory beans, boolean refusalsStopStartUp) {
    this.beans = beans;
    this.refusalsStopStartUp = refusalsStopStartUp;
  }

  /** Returns the features in order, and makes their beans if need be. */
  List<CacheFeature> all() {
    List<CacheFeature> features = found;
    if (features == null) {
      // A parent context's features belong to its own caches.
      Collection<CacheFeature> own = beans.getBeansOfType(CacheFeature.class).values();
      features =
          beans.getBeanProvider(CacheFeature.class).orderedStream().filter(own::contains).toList();
      found = features;
    }
    return features;
  }

  void open() {
    for (CacheFeature feature : all()) {
      try {
        feature.open();
      } catch (Throwable failure) {
        rethrowIfItStopsStartUp(failure);
        tellOfStartUp(feature, "failed at start-up", failure);
      }
    }
  }

  /**
   * These names come from a folder, not from the application, whose settings or customizers may by
   * now refuse one. So not even a refused setting stops start-up here.
   */
  void forEachRememberedCache(Consumer<String> make) {
    for (CacheFeature feature : all()) {
      for (String name : rememberedBy(feature)) {
        try {
          make.accept(name);
        } catch (Throwable failure) {
          tellOfStartUp(feature, "cannot make a cache of an earlier run", failure);
        }
      }
    }
  }

  private Collection<String> rememberedBy(CacheFeature feature) {
    try {
      return feature.rememberedCaches();
    } catch (Throwable failure) {
      tellOfStartUp(feature, "cannot list its caches", failure);
      return List.of();
    }
  }

  private void tellOfStartUp(CacheFeature feature, String trouble, Throwable failure) {
    if (logOnce(feature, trouble, trouble, failure)) {
      startUpProblems.add(new Problem(feature.name(), describe(feature, trouble, failure)));
    }
  }

  List<Problem> startUpProblems() {
    return List.copyOf(startUpProblems);
  }

  /** Hears that start-up is over, after which a refusal would only fail some caller's request. */
  void started() {
    refusalsStopStartUp = false;
  }

  void attach(ManagedCache cache) {
    for (CacheFeature feature : all()) {
      long modifications = cache.engine().contents().modifications();
      try {
        feature.attach(cache);
      } catch (Throwable failure) {
        rethrowIfItStopsStartUp(failure);
        if (cache.engine().contents().modifications() != modifications) {
          // The feature may have failed before it could check the entries that it added.
          cache.engine().changes().discardAll();
        }
        goOnWithout(feature, cache, failure);
      }
    }
  }

  private void goOnWithout(CacheFeature feature, ManagedCache cache, Throwable failure) {
    // A feature that refuses its setting is absent on every instance, so the cache is simply local.
    boolean unsafe = !(failure instanceof InvalidSettingException) && feature.isNeededBy(cache);
    if (unsafe) {
      cache.engine().close();
    }
    String effect = unsafe ? "stores nothing" : "goes without it";
    problems.put(
        new Attachment(feature.name(), cache.name()),
        "The %s feature failed (%s), so the cache %s until a restart."
            .formatted(feature.name(), cause(failure), effect));
    logOnce(
        feature,
        "attach",
        "failed for the cache %s, which %s until a restart. Health lists every cache that this strikes"
            .formatted(quote(cache.name()), effect),
        failure);
  }

  void detach(ManagedCache cache) {
    List<CacheFeature> features = all();
    for (int i = features.size() - 1; i >= 0; i--) {
      CacheFeature feature = features.get(i);
      problems.remove(new Attachment(feature.name(), cache.name()));
      try {
        feature.detach(cache);
      } catch (Throwable failure) {
        logOnce(feature, "detach", "failed to let go of the cache " + quote(cache.name()), failure);
      }
    }
  }

  Map<String, Map<String, Object>> status(ManagedCache cache) {
    Map<String, Map<String, Object>> byFeature = new LinkedHashMap<>();
    for (CacheFeature feature : all()) {
      Map<String, Object> status = status(feature, cache);
      if (!status.isEmpty()) {
        byFeature.put(feature.name(), status);
      }
    }
    return byFeature;
  }

  private Map<String, Object> status(CacheFeature feature, ManagedCache cache) {
    String problem = problems.get(new Attachment(feature.name(), cache.name()));
    try {
      return problem == null ? feature.status(cache) : Map.of(CacheFeature.PROBLEM, problem);
    } catch (Throwable failure) {
      logOnce(feature, "status", "cannot tell its state", failure);
      return Map.of(CacheFeature.PROBLEM, describe(feature, "cannot tell its state", failure));
    }
  }

  /** Runs the local evictions between each feature's two steps. */
  long evictingTags(Tags tags, @Nullable Set<String> caches, LongSupplier evictLocally) {
    Map<CacheFeature, Runnable> endings = new LinkedHashMap<>();
    try {
      for (CacheFeature feature : all()) {
        tryToEvict(feature, () -> endings.put(feature, feature.evictingTags(tags, caches)));
      }
      return evictLocally.getAsLong();
    } finally {
      endings.forEach(this::tryToEvict);
    }
  }

  private void tryToEvict(CacheFeature feature, Runnable step) {
    try {
      step.run();
    } catch (Throwable failure) {
      logOnce(feature, "tags", "failed to evict by tag", failure);
    }
  }

  /** Lets those finish that were ever looked up, last first. A closing context makes no beans. */
  void beforeClose() {
    List<CacheFeature> features = Objects.requireNonNullElse(found, List.of());
    for (int i = features.size() - 1; i >= 0; i--) {
      try {
        features.get(i).beforeClose();
      } catch (Throwable failure) {
        logOnce(features.get(i), "close", "failed at shutdown", failure);
      }
    }
  }

  /** Has the features' beans destroyed only after these. */
  void outlive(Collection<String> beanNames) {
    for (String feature : beans.getBeanNamesForType(CacheFeature.class, false, false)) {
      beanNames.forEach(name -> beans.registerDependentBean(feature, name));
    }
  }

  private void rethrowIfItStopsStartUp(Throwable failure) {
    if (refusalsStopStartUp && failure instanceof InvalidSettingException refusal) {
      throw refusal;
    }
  }

  /** Returns whether this was news. A refused setting is one trouble, whichever step meets it. */
  private boolean logOnce(CacheFeature feature, String step, String trouble, Throwable failure) {
    boolean refusal = failure instanceof InvalidSettingException;
    if (!logged.add(new Failure(feature.name(), refusal ? "" : step, failure.getClass()))) {
      return false;
    }
    String message = "Larder's " + feature.name() + " feature " + trouble;
    if (refusal) {
      log.warn(message + ": " + failure.getMessage());
    } else {
      log.error(message, failure);
    }
    return true;
  }

  private static String describe(CacheFeature feature, String trouble, Throwable failure) {
    return "The %s feature %s (%s).".formatted(feature.name(), trouble, cause(failure));
  }

  private static String cause(Throwable failure) {
    Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
    String text = cause instanceof InvalidSettingException ? cause.getMessage() : cause.toString();
    return String.valueOf(text).lines().findFirst().orElse("");
  }
}
