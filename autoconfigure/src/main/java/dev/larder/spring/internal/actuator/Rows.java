package dev.larder.spring.internal.actuator;

import dev.larder.internal.store.EntryView;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Entries as one caller sees them. For use on one thread. */
final class Rows {
  private final Function<Object, String> keyText;
  private final Fingerprints fingerprints;
  private final Visibility visibility;

  Rows(EntryText text, Visibility visibility) {
    this.keyText = text.keys(visibility);
    this.fingerprints = text.fingerprints();
    this.visibility = visibility;
  }

  Map<String, Object> of(EntryView<?, ?> entry) {
    Map<String, Object> fields = name(entry.key());
    addContents(entry, fields);
    return fields;
  }

  /**
   * Starts a row with the key's text, and the fingerprint that tells it from any that look alike.
   */
  Map<String, Object> name(Object key) {
    String shown = keyText.apply(key);
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("key", shown);
    fields.put("id", visibility.keys() ? fingerprints.of(key) : shown);
    return fields;
  }

  void addContents(EntryView<?, ?> entry, Map<String, Object> fields) {
    if (!entry.tags().isEmpty()) {
      fields.put("tags", entry.tags().list().stream().map(keyText).toList());
    }
    if (entry.tags().isUnknown()) {
      fields.put("tagsUnknown", true);
    }
    if (visibility.values()) {
      fields.put("value", EntryText.value(entry.value()));
    }
    fields.put("weight", entry.weight());
    Stream.of(entry.ttlLeft(), entry.idleLeft())
        .filter(Objects::nonNull)
        .min(Comparator.naturalOrder())
        .ifPresent(left -> Descriptors.putTime(fields, "expiresIn", left));
    fields.put("leases", entry.leases());
  }

  /** Returns a test of whether a row's key, tags or value show this text, in any case. */
  Predicate<EntryView<Object, Object>> showing(String text) {
    String wanted = text.toLowerCase(Locale.ROOT);
    Predicate<String> has = shown -> shown.toLowerCase(Locale.ROOT).contains(wanted);
    return entry ->
        has.test(keyText.apply(entry.key()))
            || entry.tags().list().stream().map(keyText).anyMatch(has)
            || (visibility.values() && has.test(EntryText.value(entry.value())));
  }
}
