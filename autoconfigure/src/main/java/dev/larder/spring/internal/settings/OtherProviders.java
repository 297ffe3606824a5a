package dev.larder.spring.internal.settings;

import static java.util.Map.entry;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.core.env.ConfigurableEnvironment;

/** Reads the settings of other cache providers, which Larder's arrival must not quietly void. */
public final class OtherProviders {
  private static final List<String> PROVIDERS =
      List.of("caffeine", "redis", "jcache", "couchbase", "infinispan");

  /** Options of a Caffeine spec and Boot's properties, normalized, and ours with the same value. */
  private static final Map<String, String> EQUIVALENTS =
      Map.of(
          "maximumsize", "max-entries",
          "maximumweight", "max-weight",
          "expireafterwrite", "ttl",
          "expireafteraccess", "time-to-idle",
          "timetolive", "ttl",
          "expiration", "ttl",
          "cachenullvalues", "cache-null-values");

  private static final String STATISTICS = "statistics are always on";
  private static final String REFERENCES =
      "there are no weak or soft references; bound the cache with larder.defaults.max-memory";
  private static final String HOOKS = "name a Hooks bean in larder.defaults.hooks";
  private static final Map<String, String> REMARKS =
      Map.ofEntries(
          entry("recordstats", STATISTICS),
          entry("enablestatistics", STATISTICS),
          entry("initialcapacity", "a cache grows with its contents"),
          entry("weakkeys", REFERENCES),
          entry("weakvalues", REFERENCES),
          entry("softvalues", REFERENCES),
          entry("keystrength", REFERENCES),
          entry("valuestrength", REFERENCES),
          entry("expiry", "name an Expiry bean in larder.defaults.expiry"),
          entry("removallistener", HOOKS),
          entry("evictionlistener", HOOKS),
          entry("refreshafterwrite", "set larder.defaults.refresh-after to this time"),
          entry("keyprefix", "larder.cluster.namespace keeps applications apart"),
          entry("usekeyprefix", "keys in Redis always have a prefix"),
          entry(
              "config",
              "move each cache's bound and expiry from that file to larder.caches.<name>.max-entries and .ttl"));

  private OtherProviders() {}

  /** Returns {@code spring.cache.type}, which is empty unless the application wants another. */
  public static String chosenType(ConfigurableEnvironment environment) {
    String type = environment.getProperty("spring.cache.type", "").strip();
    if (type.equalsIgnoreCase("larder")) {
      List<Property> written = Property.under(environment, "spring", "cache", "type");
      throw new InvalidSettingException(
          "spring.cache.type",
          written.isEmpty() ? null : written.get(0).origin(),
          "Boot's list of cache types is closed, and Larder is not on it.",
          "Remove the property. Larder is the provider whenever it is not set.");
    }
    return type;
  }

  /** Stops start-up if any is set, with the Larder settings that say the same. */
  public static void requireNone(ConfigurableEnvironment environment) {
    for (String provider : PROVIDERS) {
      // Of each setting only the winner is read, so an empty override withdraws it.
      Set<String> seen = new HashSet<>();
      List<Property> left =
          Property.under(environment, "spring", "cache", provider).stream()
              .filter(property -> seen.add(property.tail(3)))
              .filter(property -> !property.text(environment).isEmpty())
              .toList();
      if (!left.isEmpty()) {
        throw left.get(0)
            .invalid(
                "Larder is the cache provider, so spring.cache."
                    + provider
                    + ".* would have no effect.",
                fix(provider, left, environment));
      }
    }
  }

  private static String fix(
      String provider, List<Property> left, ConfigurableEnvironment environment) {
    List<String> lines = new ArrayList<>();
    for (Property property : left) {
      String text = property.text(environment);
      if (property.tail(3).equals("spec")) {
        lines.addAll(translateSpec(text));
      } else {
        lines.add(
            translate(String.join("-", property.path().subList(3, property.path().size())), text));
      }
    }
    if (provider.equals("redis")) {
      lines.add("larder.defaults.cluster=shared");
    }
    return "Replace spring.cache."
        + provider
        + ".* with:\n\n    "
        + String.join(
            "\n    ", lines.stream().map(InvalidSettingException::printable).distinct().toList())
        + "\n\nOr keep that provider with spring.cache.type="
        + provider
        + ".";
  }

  /** Returns a setting of Larder's, or else a remark, for each option of a Caffeine spec. */
  public static List<String> translateSpec(String spec) {
    List<String> lines = new ArrayList<>();
    for (String option : spec.split(",", -1)) {
      String[] parts = option.split("=", 2);
      lines.add(translate(parts[0].strip(), parts.length > 1 ? readable(parts[1].strip()) : ""));
    }
    return lines;
  }

  /** Caffeine's builder prints its durations in nanoseconds. */
  private static String readable(String value) {
    return value.replaceFirst("(?<=[0-9])0{9}ns$", "s").replaceFirst("(?<=[0-9])0{6}ns$", "ms");
  }

  private static String translate(String option, String value) {
    String normal = Property.normalize(option);
    String ours = EQUIVALENTS.get(normal);
    if (ours == null) {
      return "# " + option + ": " + REMARKS.getOrDefault(normal, "not needed");
    }
    if (normal.equals("timetolive") && value.matches("-.*|[^1-9]*")) {
      return "# "
          + option
          + ": this meant no expiry, but a clustered cache needs larder.defaults.ttl";
    }
    // Boot reads a bare number as milliseconds.
    boolean bare = ours.equals("ttl") && value.matches("[0-9]+");
    return "larder.defaults." + ours + "=" + value + (bare ? "ms" : "");
  }
}
