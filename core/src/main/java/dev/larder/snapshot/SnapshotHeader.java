package dev.larder.snapshot;

import dev.larder.listpack.Element;
import dev.larder.listpack.Listpack;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a snapshot says about itself.
 *
 * @param cacheName the cache that was saved
 * @param savedAt when the save began, to the millisecond
 * @param policy the policy that the frequencies belong to, spelt as in the settings: {@code lru}
 * @param codecName the {@link Codec#name} that keys and values were written with
 * @param codecVersion its {@link Codec#version}
 * @param label the application's own version of its data, or empty
 * @param attributes further facts by name; a reader ignores those that it does not know
 */
public record SnapshotHeader(
    String cacheName,
    Instant savedAt,
    String policy,
    String codecName,
    String codecVersion,
    String label,
    Map<String, String> attributes) {

  /** Cuts the time to milliseconds and copies the attributes. */
  public SnapshotHeader {
    savedAt = savedAt.truncatedTo(ChronoUnit.MILLIS);
    attributes = Collections.unmodifiableMap(new TreeMap<>(attributes));
  }

  Listpack toListpack() {
    Listpack pack = new Listpack();
    pack.append(Element.of(cacheName)).append(savedAt.toEpochMilli()).append(Element.of(policy));
    pack.append(Element.of(codecName)).append(Element.of(codecVersion)).append(Element.of(label));
    attributes.forEach((name, value) -> pack.append(Element.of(name)).append(Element.of(value)));
    return pack;
  }

  static SnapshotHeader from(Listpack pack) {
    Iterator<Element> fields = pack.iterator();
    return new SnapshotHeader(
        fields.next().asText(),
        Instant.ofEpochMilli(fields.next().asLong()),
        fields.next().asText(),
        fields.next().asText(),
        fields.next().asText(),
        fields.next().asText(),
        pairs(fields));
  }

  private static Map<String, String> pairs(Iterator<Element> fields) {
    Map<String, String> pairs = new TreeMap<>();
    while (fields.hasNext()) {
      pairs.put(fields.next().asText(), fields.next().asText());
    }
    return pairs;
  }
}
