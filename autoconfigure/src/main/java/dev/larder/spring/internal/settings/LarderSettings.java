package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.internal.settings.CacheSections.Known;
import dev.larder.spring.internal.settings.CacheSections.Line;
import dev.larder.spring.internal.settings.Patterns.Section;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.util.StringUtils;

/**
 * All {@code larder.*} properties of one application, and where each came from. It is a bean.
 *
 * <p>A feature that cannot honour a setting throws what {@link #invalid} returns, or calls {@link
 * #forbid}, when it is opened or attached.
 */
public final class LarderSettings {
  private static final String ANY_CACHE = "a cache with the default settings";
  private static final long DEFAULT_MAX_CACHES = 100_000;

  private final Level globals;
  private final Level defaults;
  private final CacheSections sections;
  private final GlobalSettings global;
  private final boolean clusterEnabled;
  private final Set<String> fixedNames;
  private final boolean tentative;
  private final @Nullable InvalidSettingException mistake;

  /** Thousands of caches can have equal settings, and need only one copy of them. */
  private final Map<CacheSettings, CacheSettings> interned = new ConcurrentHashMap<>();

  private volatile Known known;
  private volatile Patterns patterns;

  private LarderSettings(
      ConfigurableEnvironment environment,
      boolean tentative,
      @Nullable InvalidSettingException mistake) {
    this.tentative = tentative;
    this.mistake = mistake;
    SettingsReader reader = new SettingsReader(environment);
    globals = reader.global();
    defaults = reader.defaults().over(globals.only(Setting.MEMORY_BUDGET));
    sections = reader.caches();
    global = resolveGlobal(globals, environment);
    clusterEnabled = globals.get(Setting.CLUSTER_ENABLED, true);
    List<String> names =
        Binder.get(environment)
            .bind("spring.cache.cache-names", Bindable.listOf(String.class))
            .orElseGet(List::of);
    fixedNames = new LinkedHashSet<>(names);
    known = Known.of(names);
    patterns = sections.patterns(known);
  }

  /** Reads the settings, and refuses unknown names and unreadable values. */
  public static LarderSettings from(ConfigurableEnvironment environment) {
    return new LarderSettings(environment, false, null);
  }

  /**
   * Reads the settings of an application whose cache manager may turn out to be another provider's,
   * in which case a mistake in them must not stop it. So a mistake gives empty settings, and waits
   * for {@link #requireValid}.
   */
  public static LarderSettings tentativelyFrom(ConfigurableEnvironment environment) {
    try {
      return new LarderSettings(environment, true, null);
    } catch (InvalidSettingException e) {
      return new LarderSettings(new AbstractEnvironment() {}, true, e);
    }
  }

  /** Tells whether these came from {@link #tentativelyFrom}. */
  public boolean isTentative() {
    return tentative;
  }

  /** Throws the mistake that {@link #tentativelyFrom} held back, if there was one. */
  public void requireValid() {
    if (mistake != null) {
      throw mistake;
    }
  }

  /** Reads {@code larder.enabled} alone, so that other mistakes cannot stand in its way. */
  public static boolean isEnabled(ConfigurableEnvironment environment) {
    List<Given> given =
        Property.under(environment, "larder", Setting.ENABLED.name()).stream()
            .flatMap(property -> Given.read(Setting.ENABLED, property, environment).stream())
            .toList();
    return new Level(given).get(Setting.ENABLED, true);
  }

  /** Tells whether any property describes a cache. */
  public static boolean describesCaches(ConfigurableEnvironment environment) {
    return !Property.under(environment, "larder", "defaults").isEmpty()
        || !Property.under(environment, "larder", "caches").isEmpty();
  }

  /** Warns of settings that stand where Boot's own providers have theirs, and so are never read. */
  public static void warnOfMisplaced(ConfigurableEnvironment environment) {
    for (String prefix : List.of("spring.larder", "spring.cache.larder")) {
      if (!Property.under(environment, prefix.split("\\.")).isEmpty()) {
        LogFactory.getLog(LarderSettings.class)
            .warn(prefix + ".* has no effect. Move those settings to larder.*, at the top level.");
      }
    }
  }

  private static GlobalSettings resolveGlobal(Level level, ConfigurableEnvironment environment) {
    String namespace = level.get(Setting.NAMESPACE, "");
    if (namespace.isEmpty()) {
      String application = environment.getProperty("spring.application.name", "");
      namespace = StringUtils.hasText(application) ? application : GlobalSettings.Cluster.UNNAMED;
    }
    return new GlobalSettings(
        level.get(Setting.TRANSACTION_AWARE, false),
        level.get(Setting.DIRECT_HITS, true),
        level.get(Setting.MAX_CACHES, DEFAULT_MAX_CACHES),
        level.get(Setting.MEMORY_BUDGET),
        new GlobalSettings.Snapshot(
            level.get(Setting.DIRECTORY),
            level.has(Setting.INTERVAL) ? level.get(Setting.INTERVAL) : Duration.ofMinutes(5),
            level.has(Setting.MAX_AGE) ? level.get(Setting.MAX_AGE) : Duration.ofHours(24),
            level.get(Setting.VERSION, "")),
        new GlobalSettings.Serialization(level.getAll(Setting.ALLOWED_PACKAGES)),
        new GlobalSettings.Cluster(
            namespace,
            level.get(Setting.TIMEOUT, Duration.ofMillis(250)),
            level.get(Setting.MAX_STALENESS, Duration.ofSeconds(30))));
  }

  /** Returns the settings that hold for all caches. */
  public GlobalSettings global() {
    return global;
  }

  /** Returns {@code spring.cache.cache-names}. Unless it is empty there are no other caches. */
  public Set<String> fixedNames() {
    return Collections.unmodifiableSet(fixedNames);
  }

  /** Returns the settings of the cache with this name, which need not be mentioned in them. */
  public CacheSettings forCache(String name) {
    Level level = levelOf(name);
    Inheritance.check(level, "the cache " + quote(name), global);
    return interned.computeIfAbsent(inForce(level), Function.identity());
  }

  /** Returns the pattern that matches the name. Of several it is the longest. */
  public Optional<String> patternOf(String name) {
    return patterns.of(name);
  }

  /** Tells whether an annotation or a property gives this name, and not only running code. */
  public boolean isDeclared(String name) {
    return known.has(name) || !sections.of(name, known).values().isEmpty();
  }

  /**
   * Switching the cluster off comes after the checks, so that a test run finds the mistakes too.
   */
  private CacheSettings inForce(Level level) {
    return Inheritance.resolve(
        clusterEnabled ? level : level.without(List.of(Setting.CLUSTER, Setting.CLUSTER_SYNC)));
  }

  /** Returns the classes that this cache's {@code stale-if-error-except} names. */
  public List<Class<? extends Throwable>> exceptionClasses(
      String name, @Nullable ClassLoader loader) {
    return ExceptionClasses.of(levelOf(name), loader);
  }

  /** Returns those of any cache that the settings could give, and so refuses any unknown one. */
  public List<Class<? extends Throwable>> exceptionClasses(@Nullable ClassLoader loader) {
    return levels().stream().flatMap(level -> ExceptionClasses.of(level, loader).stream()).toList();
  }

  /** Tells whether the test holds for any cache that the settings could give. */
  public boolean anyCache(Predicate<CacheSettings> test) {
    return levels().stream().map(this::inForce).anyMatch(test);
  }

  /** Returns the settings that name a bean for any cache that the settings could give. */
  public List<BeanReference> beanReferences() {
    List<BeanReference> references = new ArrayList<>();
    for (Level level : levels()) {
      for (Map.Entry<Setting<String>, Class<?>> role : Setting.BEAN_TYPES) {
        String bean = level.get(role.getKey());
        if (bean != null) {
          references.add(new BeanReference(bean, role.getValue(), level.property(role.getKey())));
        }
      }
    }
    return references;
  }

  /**
   * Stops start-up if the test holds for any cache that the settings could give.
   *
   * @param setting the one to blame, such as {@code cluster}; the test must imply that it is set
   */
  public void forbid(Predicate<CacheSettings> test, String setting, String problem, String fix) {
    for (Level level : levels()) {
      if (test.test(inForce(level))) {
        throw level.property(named(Setting.PER_CACHE, setting)).invalid(problem, fix);
      }
    }
  }

  /** Returns a failure that blames a global setting, such as {@code larder.snapshot.directory}. */
  public InvalidSettingException invalid(String property, String problem, String fix) {
    Given given = globals.find(named(Setting.GLOBAL, property.substring("larder.".length())));
    return given == null
        ? new InvalidSettingException(property, null, problem, fix)
        : given.property().invalid(problem, fix);
  }

  /**
   * A name under {@code larder.caches} that means none of the known caches.
   *
   * @param literal false if only environment variables have it, which cannot spell it exactly
   */
  public record Unclaimed(String name, boolean literal) {}

  /** Takes note of the caches that the application is known to have, and checks all settings. */
  public List<Unclaimed> check(Collection<String> caches) {
    Set<String> all = new LinkedHashSet<>(known.names());
    if (fixedNames.isEmpty()) {
      all.addAll(caches);
    }
    known = Known.of(all);
    patterns = sections.patterns(known);
    patterns.sections().forEach(this::check);
    Set<Unclaimed> unclaimed = new LinkedHashSet<>();
    for (Line line : sections.meaningNoneOf(known)) {
      requireOpenSet(line);
      forCache(line.name());
      unclaimed.add(new Unclaimed(line.name(), line.isLiteral()));
    }
    all.forEach(this::forCache);
    if (fixedNames.isEmpty()) {
      Inheritance.check(defaultLevel(), ANY_CACHE, global);
      patterns.likelyDisputes().forEach(LarderSettings::warnOfDispute);
    }
    if (defaults.get(Setting.WEIGHER) != null && !anyCache(cache -> cache.maxEntries() == null)) {
      throw Inheritance.unusedWeigher(defaults, "every cache");
    }
    Stream<String> named = unclaimed.stream().filter(Unclaimed::literal).map(Unclaimed::name);
    BudgetChecks.check(
        globals, levels(), Stream.concat(all.stream(), named).map(this::levelOf).toList());
    return List.copyOf(unclaimed);
  }

  private void check(Section section) {
    String pattern = quote(section.pattern());
    if (fixedNames.isEmpty()) {
      String subject = "the caches that match " + pattern;
      Level level = patterns.under(Level.EMPTY, section.pattern(), subject);
      Inheritance.check(Inheritance.merge(level, defaults), subject, global);
    } else if (fixedNames.stream().noneMatch(section::matches)) {
      throw section
          .level()
          .values()
          .get(0)
          .property()
          .invalid(
              "No cache that spring.cache.cache-names lists matches " + pattern + ".",
              "Correct the pattern, or remove spring.cache.cache-names so that caches can be named"
                  + " at run time.");
    }
  }

  private static void warnOfDispute(String dispute) {
    LogFactory.getLog(LarderSettings.class)
        .warn(
            dispute
                + ". A cache that matches both will be refused, unless its exact name settles that.");
  }

  private void requireOpenSet(Line line) {
    if (!fixedNames.isEmpty()) {
      throw line.given()
          .property()
          .invalid(
              "There is no cache "
                  + quote(line.name())
                  + ": spring.cache.cache-names does not list it.",
              Spelling.closest(line.name(), fixedNames)
                      .map(name -> "Did you mean " + quote(name) + "? Otherwise add")
                      .orElse("Add")
                  + " it to spring.cache.cache-names, or remove its settings.");
    }
  }

  private Level levelOf(String cache) {
    Level level = patterns.under(sections.of(cache, known), cache, "the cache " + quote(cache));
    return Inheritance.merge(level, defaults);
  }

  private Level possibleLevel(Level own, String name) {
    return Inheritance.merge(patterns.possiblyUnder(own, name), defaults);
  }

  private Level defaultLevel() {
    return Inheritance.merge(Level.EMPTY, defaults);
  }

  /** Features ask before the application's caches are known, so each spelling stands for one. */
  private List<Level> levels() {
    List<Level> levels = new ArrayList<>();
    if (fixedNames.isEmpty()) {
      levels.add(defaultLevel());
      sections
          .names(known)
          .forEach(name -> levels.add(possibleLevel(sections.possiblyOf(name), name)));
      patterns.sections().forEach(each -> levels.add(possibleLevel(each.level(), each.pattern())));
    }
    known.names().forEach(name -> levels.add(levelOf(name)));
    return levels;
  }

  private static Setting<?> named(List<Setting<?>> among, String name) {
    return Objects.requireNonNull(Setting.find(among, name), name);
  }
}
