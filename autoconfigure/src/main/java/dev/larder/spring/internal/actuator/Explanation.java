package dev.larder.spring.internal.actuator;

import static dev.larder.spring.internal.actuator.Descriptors.putTime;
import static dev.larder.spring.internal.actuator.Descriptors.word;

import dev.larder.internal.Inspector;
import dev.larder.internal.journal.Arrival;
import dev.larder.internal.journal.Departure;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.registry.OtherInstances;
import dev.larder.spring.internal.registry.OtherInstances.Holding;
import dev.larder.spring.internal.registry.OtherInstances.SharedCopy;
import dev.larder.spring.internal.settings.ClusterMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The answer to {@code ?key=}: all that this instance and Redis know of the keys under a text. */
final class Explanation {
  private final ManagedCache cache;
  private final Inspector<Object, Object> inspector;
  private final OtherInstances others;
  private final EntryText text;
  private final Visibility visibility;
  private final Rows rows;

  Explanation(ManagedCache cache, OtherInstances others, EntryText text, Visibility visibility) {
    this.cache = cache;
    this.inspector = cache.engine().inspector();
    this.others = others;
    this.text = text;
    this.visibility = visibility;
    this.rows = new Rows(text, visibility);
  }

  Map<String, Object> of(String shown) {
    NamedKeys named =
        NamedKeys.find(
            cache.engine(), shown, text, visibility, () -> Scan.toLook(cache.engine(), true));
    List<Object> keys = new ArrayList<>(named.known());
    keys.addAll(named.guessed());
    boolean shared = cache.settings().cluster() == ClusterMode.SHARED;
    List<SharedCopy> copies = shared ? others.copiesOf(cache, keys) : List.of();
    List<Map<String, Object>> matches = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      SharedCopy copy = shared ? copies.get(i) : null;
      if (i < named.known().size() || (copy != null && copy.ttlLeft() != null)) {
        matches.add(match(keys.get(i), copy));
      }
    }
    if (matches.isEmpty() && named.fingerprint() != null) {
      addUnkeptKey(named.fingerprint(), matches);
    }

    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(
        "present", matches.stream().anyMatch(match -> Boolean.TRUE.equals(match.get("present"))));
    if (shared) {
      fields.put("redis", word(holding(named, copies)));
    }
    fields.put("matches", matches);
    putTime(fields, "clearedAgo", inspector.sinceClear());
    if (named.scan() != null) {
      fields.put("scan", named.scan().describe());
    }
    Descriptors.putText(fields, "note", matches.isEmpty() ? noteOnNothing(named) : null);
    return fields;
  }

  /** That Redis has none of the guessed keys says nothing if the real one is not among them. */
  private static Holding holding(NamedKeys named, List<SharedCopy> copies) {
    Holding most =
        copies.stream()
            .map(SharedCopy::holding)
            .max(Comparator.naturalOrder())
            .orElse(Holding.UNKNOWN);
    return most == Holding.NONE && named.known().isEmpty() && named.doubtful()
        ? Holding.UNKNOWN
        : most;
  }

  private @Nullable String noteOnNothing(NamedKeys named) {
    if (named.fingerprint() == null && !visibility.keys()) {
      return Removals.HIDDEN;
    }
    return named.scanReachedLimit()
        ? "The scan reached its limit. Past it, only text, numbers, UUIDs and SimpleKeys are found."
        : null;
  }

  private Map<String, Object> match(Object key, @Nullable SharedCopy copy) {
    Inspector.Report<Object, Object> report = inspector.report(key);
    Inspector.Held<Object, Object> held = report.held();
    // An equal key, such as another kind of list, may have another class and so another id.
    Object own = held == null ? key : held.view().key();
    Map<String, Object> fields = rows.name(own);
    if (visibility.keys()) {
      fields.put("type", own.getClass().getName());
    }
    fields.put("present", held != null);
    if (held != null) {
      fields.put("state", word(held.state()));
      Arrival arrival = held.arrival();
      if (arrival != null) {
        fields.put("origin", word(arrival.origin()));
        putTime(fields, arrival.exact() ? "age" : "ageAtLeast", arrival.age());
      }
      rows.addContents(held.view(), fields);
    }
    if (report.load() != null) {
      fields.put("load", load(report.load().runningFor()));
    }
    if (report.left() != null) {
      fields.put("left", departure(report.left()));
    }
    if (copy != null) {
      fields.put("redis", word(copy.holding()));
      putTime(fields, "redisExpiresIn", copy.ttlLeft());
    }
    return fields;
  }

  /** Of a key that was too large to keep, the history has only what its fingerprint has too. */
  private void addUnkeptKey(String fingerprint, List<Map<String, Object>> matches) {
    Departure left = inspector.departureByHashCode(text.fingerprints().hashCodeIn(fingerprint));
    if (left != null) {
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("key", fingerprint);
      fields.put("id", fingerprint);
      fields.put("present", false);
      fields.put("left", departure(left));
      matches.add(fields);
    }
  }

  private static Map<String, Object> load(@Nullable Duration runningFor) {
    Map<String, Object> fields = new LinkedHashMap<>();
    putTime(fields, "runningFor", runningFor);
    if (runningFor == null) {
      fields.put("queued", true);
    }
    return fields;
  }

  private static Map<String, Object> departure(Departure left) {
    Map<String, Object> fields = new LinkedHashMap<>();
    putTime(fields, "ago", left.ago());
    fields.put("cause", word(left.cause()));
    if (left.remote()) {
      fields.put("remote", true);
    }
    if (left.byHash()) {
      fields.put("byHash", true);
    }
    return fields;
  }
}
