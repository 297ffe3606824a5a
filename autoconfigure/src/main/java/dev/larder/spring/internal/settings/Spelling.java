package dev.larder.spring.internal.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Guesses what a name that is no setting was meant to be. */
public final class Spelling {

  /** What other caches call our settings. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "maximumsize", "max-entries",
          "maxsize", "max-entries",
          "size", "max-entries",
          "maximumweight", "max-weight",
          "expireafterwrite", "ttl",
          "timetolive", "ttl",
          "expireafteraccess", "time-to-idle",
          "tti", "time-to-idle",
          "refreshafterwrite", "stale-while-revalidate",
          "allownullvalues", "cache-null-values");

  private Spelling() {}

  /** Returns the fix for an unknown name among these settings, which stand under the prefix. */
  static String suggest(String name, String prefix, List<Setting<?>> settings) {
    List<String> names = settings.stream().map(Setting::name).toList();
    return Optional.ofNullable(SYNONYMS.get(Property.normalize(name)))
        .filter(names::contains)
        .or(() -> closest(name, names))
        .map(meant -> "Did you mean " + prefix + meant + "?")
        .orElse(
            "Remove it, or use one of these under "
                + prefix.replaceFirst("\\.$", ": ")
                + String.join(", ", names)
                + ".");
  }

  /** Returns the candidate that is a slip of the hand away from the name, if one is. */
  public static Optional<String> closest(String name, Collection<String> candidates) {
    String typed = Property.normalize(name);
    int slips = Math.min(3, 1 + typed.length() / 5);
    return candidates.stream()
        .filter(candidate -> distance(typed, Property.normalize(candidate)) <= slips)
        .min(Comparator.comparingInt(candidate -> distance(typed, Property.normalize(candidate))));
  }

  /** Counts the letters to add, drop, change or swap. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
