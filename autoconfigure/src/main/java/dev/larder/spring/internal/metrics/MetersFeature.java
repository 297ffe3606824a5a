package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Predicate;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Binds a table of meters for each cache to each registry, whichever comes first. Boot's own cache
 * metrics would miss the caches that are made after start-up. The caches of a pattern share one
 * set, which outlasts them; any other cache's set is removed with it.
 *
 * <p>It has no {@code @Order}, so it joins a cache last: if another feature refuses the cache, no
 * meter stays bound to an engine that was thrown away.
 *
 * @param <T> what is read of each cache
 */
public abstract class MetersFeature<T> implements CacheFeature, MeterBinder {
  private static final Log log = LogFactory.getLog(MetersFeature.class);

  private record Binding(MeterRegistry registry, Tags tags, Predicate<?> condition) {}

  /** The meters that bear one cache's name, or one pattern. */
  private final class Group {
    final MeterSet<T> values = table.newSet();
    final Set<Binding> bindings = new CopyOnWriteArraySet<>();
    final Set<Predicate<T>> conditionsMet = new CopyOnWriteArraySet<>();
    final String label;
    volatile boolean shared;
    volatile boolean removed;

    /** Why a registry lacks some of these meters. */
    volatile @Nullable String problem;

    Group(String label) {
      this.label = label;
    }
  }

  private final MeterTags tags;
  private final MeterTable<T> table;
  private final Set<Class<?>> loggedFailures = ConcurrentHashMap.newKeySet();

  // Guarded by this object's monitor. Binding is left outside, since it runs meter filters.
  private final Map<String, Group> groups = new HashMap<>();
  private final Set<MeterRegistry> registries = new LinkedHashSet<>();

  protected MetersFeature(MeterTags tags, MeterTable<T> table) {
    this.tags = tags;
    this.table = table;
  }

  /** Returns what to read of the cache, or null if it has none of these meters. */
  protected abstract @Nullable T sourceOf(ManagedCache cache);

  @Override
  public String name() {
    return "meters";
  }

  @Override
  public void attach(ManagedCache cache) {
    T source = sourceOf(cache);
    if (source == null) {
      return;
    }
    String label = tags.labelOf(cache.name());
    Group group;
    List<MeterRegistry> unbound;
    synchronized (this) {
      group = groups.computeIfAbsent(label, Group::new);
      boolean hasNewMeters = group.conditionsMet.addAll(table.conditionsMetBy(source));
      unbound = hasNewMeters ? List.copyOf(registries) : List.of();
      if (!label.equals(cache.name())) {
        group.shared = true;
      }
    }
    group.values.add(cache.name(), source);
    unbound.forEach(registry -> bind(group, registry, Tags.empty()));
  }

  @Override
  public void detach(ManagedCache cache) {
    Group group = groupOf(cache);
    if (group != null) {
      group.values.remove(cache.name());
      if (removeUnlessShared(group)) {
        unbind(group);
      }
    }
  }

  private synchronized boolean removeUnlessShared(Group group) {
    group.removed = !group.shared && groups.remove(group.label, group);
    return group.removed;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    List<Group> unbound;
    synchronized (this) {
      unbound = registries.add(registry) ? List.copyOf(groups.values()) : List.of();
    }
    unbound.forEach(group -> bind(group, registry, Tags.empty()));
  }

  /**
   * Returns what binds a cache for Boot's {@code CacheMetricsRegistrar}. The cache has its meters
   * anyway, and a second set would double their sums, so only further tags make one.
   */
  MeterBinder binder(ManagedCache cache, Iterable<Tag> asked) {
    return registry -> {
      bindTo(registry);
      Group group = groupOf(cache);
      if (group != null) {
        bind(group, registry, Tags.of(asked));
      }
    };
  }

  /** A meter filter may throw, and so may a registry that has the name with other tags. */
  private void bind(Group group, MeterRegistry registry, Tags more) {
    try {
      Tags all = more.and(tags.of(group.label));
      for (Predicate<T> condition : group.conditionsMet) {
        if (group.bindings.add(new Binding(registry, all, condition))) {
          table.bind(condition, group.values, all, registry);
        }
      }
      if (group.removed) {
        unbind(group);
      }
    } catch (RuntimeException | LinkageError failure) {
      String problem =
          "A %s refused a meter (%s)."
              .formatted(registry.getClass().getSimpleName(), failure.getClass().getName());
      group.problem = problem;
      if (loggedFailures.add(failure.getClass())) {
        log.error(problem + " Health lists the caches that lack meters.", failure);
      }
    }
  }

  private void unbind(Group group) {
    group.bindings.forEach(binding -> table.unbind(binding.tags, binding.registry));
  }

  /** Returns the registries that have been bound. */
  synchronized List<MeterRegistry> registries() {
    return List.copyOf(registries);
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    Group group = loggedFailures.isEmpty() ? null : groupOf(cache);
    String problem = group == null ? null : group.problem;
    return problem == null ? Map.of() : Map.of(PROBLEM, problem);
  }

  private @Nullable Group groupOf(ManagedCache cache) {
    String label = tags.labelOf(cache.name());
    synchronized (this) {
      return groups.get(label);
    }
  }
}
