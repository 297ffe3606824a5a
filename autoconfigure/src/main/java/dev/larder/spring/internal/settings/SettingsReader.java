package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.internal.settings.CacheSections.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;

/** Sorts every {@code larder.*} property into its level, and refuses those that fit none. */
final class SettingsReader {
  private static final String UNKNOWN = "Larder has no such setting.";
  private static final Set<String> GROUPS =
      Set.of("defaults", "caches", "snapshot", "serialization", "cluster");

  private final ConfigurableEnvironment environment;
  private final List<Given> global = new ArrayList<>();
  private final List<Given> defaults = new ArrayList<>();
  private final List<Line> caches = new ArrayList<>();

  SettingsReader(ConfigurableEnvironment environment) {
    this.environment = environment;
    Property.under(environment, "larder").forEach(this::read);
  }

  Level global() {
    return new Level(List.copyOf(global)).checked();
  }

  Level defaults() {
    return new Level(List.copyOf(defaults)).checked();
  }

  CacheSections caches() {
    return new CacheSections(caches);
  }

  private void read(Property property) {
    if (isHeading(property)) {
      // YAML turns a heading with nothing under it into an empty property.
      String text = property.text(environment);
      if (text.isEmpty()) {
        return;
      }
      if (text.contains(":") && !property.isFromSystem()) {
        throw property.invalid(
            "What stands under this heading was read as one text, not as settings.",
            "Put an ordinary space after each colon. A no-break space will not do.");
      }
    }
    List<String> path = property.path();
    switch (path.size() > 2 ? Property.normalize(path.get(1)) : "") {
      case "defaults" -> perCache(property, 2).ifPresent(defaults::add);
      case "caches" ->
          (property.isVariable() ? variable(property) : line(property)).ifPresent(caches::add);
      default -> readGlobal(property);
    }
  }

  private static boolean isHeading(Property property) {
    List<String> path = property.path();
    return switch (path.size()) {
      case 1 -> true;
      case 2 -> GROUPS.contains(property.tail(1));
      case 3 -> path.get(1).equalsIgnoreCase("caches");
      default -> false;
    };
  }

  private void readGlobal(Property property) {
    Setting<?> setting = Setting.find(Setting.GLOBAL, property.tail(1));
    if (setting != null) {
      Given.read(setting, property, environment).ifPresent(global::add);
    } else if (!property.isFromSystem() || looksLikeOurs(property)) {
      throw property.invalid(UNKNOWN, globalFix(property));
    }
  }

  /** Kubernetes sets LARDER_PORT for a service of that name, and people set LARDER_HOME. */
  private static boolean looksLikeOurs(Property property) {
    if (property.path().size() < 2) {
      return false;
    }
    String name = property.tail(1);
    return Spelling.closest(property.path().get(1), GROUPS).isPresent()
        || Setting.find(Setting.PER_CACHE, name) != null
        || Spelling.closest(name, Setting.GLOBAL.stream().map(Setting::name).toList()).isPresent();
  }

  private static String globalFix(Property property) {
    List<String> path = property.path();
    int start = startOfSetting(property, 1);
    if (start < 0) {
      return Spelling.suggest(property.tail(1), "larder.", Setting.GLOBAL);
    }
    String name = String.join(".", path.subList(start, path.size()));
    return "Move it to larder.defaults." + name + " or larder.caches.<name>." + name + ".";
  }

  private Optional<Line> line(Property property) {
    List<String> path = property.path();
    String name = path.get(2);
    if (name.equals("[") || (path.size() == 3 && isRestOfALine(property))) {
      throw property.invalid(
          "The property ends inside the cache's name. In a properties file a colon ends it.",
          "Write each colon or space of the name with a backslash, and close the bracket, as in"
              + " larder.caches[*\\:books].ttl=10m.");
    }
    if (path.size() == 3) {
      throw property.invalid(
          "A cache's name must be followed by a setting.",
          "Write larder.caches.<name>.<setting>, as in larder.caches.books.ttl.");
    }
    boolean bracketed = name.startsWith("[") && name.endsWith("]");
    int start = startOfSetting(property, 3);
    if (start > 3 && !bracketed) {
      // It could as well be a misplaced setting, which a cache of that name would swallow.
      String dotted = String.join(".", path.subList(2, start));
      throw property.invalid(
          "The cache name " + quote(dotted) + " is ambiguous, because dots also separate levels.",
          "Put the name in square brackets: "
              + quote("[" + dotted + "]")
              + " with the quotes in YAML,"
              + " and without them in a properties file.");
    }
    String cache = bracketed ? name.substring(1, name.length() - 1) : name;
    return perCache(property, 3).map(given -> new Line(cache, bracketed, given));
  }

  private static boolean isRestOfALine(Property property) {
    return String.valueOf(property.source().getProperty(property.key())).contains("=");
  }

  /** In a variable both the cache's name and the setting's may have underscores. */
  private Optional<Line> variable(Property property) {
    int start = startOfSetting(property, 3);
    if (start < 0) {
      return line(property);
    }
    String name = String.join("_", property.path().subList(2, start));
    return perCache(property, start).map(given -> new Line(name, false, given));
  }

  /** Returns the first part, from this one on, where the rest of the path names a setting. */
  private static int startOfSetting(Property property, int from) {
    for (int start = from; start < property.path().size(); start++) {
      if (perCacheSetting(property, start) != null) {
        return start;
      }
    }
    return -1;
  }

  private static @Nullable Setting<?> perCacheSetting(Property property, int start) {
    return Setting.find(Setting.PER_CACHE, property.tail(start));
  }

  private Optional<Given> perCache(Property property, int start) {
    Setting<?> setting = perCacheSetting(property, start);
    if (setting != null) {
      return Given.read(setting, property, environment);
    }
    Setting<?> misplaced = Setting.find(Setting.GLOBAL, property.tail(start));
    if (misplaced != null) {
      throw property.invalid(
          "This setting holds for all caches.", "Move it to larder." + misplaced.name() + ".");
    }
    String prefix = String.join(".", property.path().subList(0, start)) + ".";
    throw property.invalid(
        UNKNOWN, Spelling.suggest(property.tail(start), prefix, Setting.PER_CACHE));
  }
}
