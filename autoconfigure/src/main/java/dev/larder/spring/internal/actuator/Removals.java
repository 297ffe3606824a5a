package dev.larder.spring.internal.actuator;

import dev.larder.internal.Engine;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.registry.OtherInstances;
import dev.larder.spring.internal.settings.ClusterMode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An operator's evictions and clears, and their answers, which say how far each has got. */
final class Removals {
  static final String HIDDEN =
      "Keys and tags are hidden from you, so only their fingerprints name them.";

  /** What has become of a change beyond this instance. */
  private enum Delivery {
    SENT(null),
    QUEUED(
        "Redis has not confirmed the change, so it is queued in memory. Until it is sent, Redis and"
            + " the other instances keep what they have."),
    NOT_SENT(
        "Nothing was sent to Redis or the other instances. A fingerprint names only what this"
            + " instance holds, until it restarts."),
    UNSURE(
        "The key may be of a type that its text does not give away, so Redis and the other"
            + " instances may still have it. Evict it on an instance that holds it, or clear the"
            + " cache.");

    final @Nullable String note;

    Delivery(@Nullable String note) {
      this.note = note;
    }

    static Delivery of(boolean confirmed) {
      return confirmed ? SENT : QUEUED;
    }
  }

  private final CacheRegistry registry;
  private final OtherInstances others;
  private final EntryText text;

  Removals(CacheRegistry registry, OtherInstances others, EntryText text) {
    this.registry = registry;
    this.others = others;
    this.text = text;
  }

  Map<String, Object> clear(ManagedCache cache) {
    Answer answer = new Answer(cache.engine().size());
    cache.engine().clear();
    if (others.hearOf(cache)) {
      answer.deliver(Delivery.of(others.awaitChanges(cache, List.of())));
    }
    return answer.fields;
  }

  /** Evicts the keys that this caller means by the text, here and wherever else they may be. */
  Map<String, Object> evict(ManagedCache cache, String shown, Visibility visibility) {
    Engine<Object, Object> engine = cache.engine();
    NamedKeys named = NamedKeys.find(engine, shown, text, visibility, () -> Scan.toEvict(engine));
    // A guess that Redis cannot carry would clear the other instances' caches.
    List<Object> guessed =
        named.guessed().stream().filter(key -> others.canBeTold(cache, key)).toList();
    List<Object> keys = new ArrayList<>(named.known());
    keys.addAll(guessed);
    long inRedis = countInRedis(cache, keys);

    Answer answer = new Answer(keys.stream().filter(key -> remove(engine, key)).count());
    if (named.fingerprint() == null && !visibility.keys()) {
      answer.note(HIDDEN);
    }
    if (others.hearOf(cache)) {
      // A key that this instance or Redis had settles which type was meant.
      boolean met = inRedis > 0 || !named.known().isEmpty();
      boolean unsure = !met && (named.doubtful() || guessed.size() < named.guessed().size());
      Delivery delivery =
          keys.isEmpty() ? Delivery.NOT_SENT : Delivery.of(others.awaitChanges(cache, keys));
      answer.deliver(delivery, unsure);
      if (delivery == Delivery.SENT && inRedis >= 0) {
        answer.fields.put("removedFromRedis", inRedis);
      }
      if (!met && !guessed.isEmpty()) {
        answer.sentAs(typesIn(keys));
      }
    }
    if (named.scan() != null && named.scanReachedLimit()) {
      answer.fields.put("scan", named.scan().describe());
      answer.note("The scan reached its limit, so colder entries with this text may be left.");
    }
    return answer.fields;
  }

  /**
   * Evicts by the tag that this caller sees under the text, from one cache or from all for null. As
   * with a key, a hidden tag goes by its fingerprint alone, so this instance must hold it.
   */
  Map<String, Object> evictTag(@Nullable ManagedCache cache, String shown, Visibility visibility) {
    List<ManagedCache> caches = cache == null ? registry.all() : List.of(cache);
    boolean byFingerprint = Fingerprints.in(shown) != null;
    Set<String> tags =
        byFingerprint || (visibility.keys() && EntryText.mayBeAltered(shown))
            ? tagsShownAs(shown, caches, visibility)
            : new HashSet<>();
    if (tags.isEmpty() && visibility.keys() && !byFingerprint) {
      tags.add(shown);
      tags.add(EntryText.unspelt(shown));
    }
    Answer answer;
    try {
      List<String> names = cache == null ? List.of() : List.of(cache.name());
      answer = new Answer(registry.tags().evictNow(tags, names));
    } catch (IllegalArgumentException pastALimit) {
      throw Parameters.invalid(String.valueOf(pastALimit.getMessage()));
    }
    if (!byFingerprint && !visibility.keys()) {
      answer.note(HIDDEN);
    }
    if (others.hearOf(cache)) {
      answer.deliver(tags.isEmpty() ? Delivery.NOT_SENT : Delivery.of(others.awaitTagEvictions()));
    }
    return answer.fields;
  }

  /** Returns whether the key had an entry. The engine's own answer leaves out a stale one. */
  private static boolean remove(Engine<Object, Object> engine, Object key) {
    boolean held = engine.access().peekEntry(key) != null;
    return engine.remove(key) || held;
  }

  /** Returns -1 unless Redis shares the cache's values and says which of these it has. */
  private long countInRedis(ManagedCache cache, List<Object> keys) {
    if (cache.settings().cluster() != ClusterMode.SHARED || keys.isEmpty()) {
      return -1;
    }
    List<OtherInstances.SharedCopy> copies = others.copiesOf(cache, keys);
    return copies.contains(OtherInstances.SharedCopy.UNKNOWN)
        ? -1
        : copies.stream().filter(copy -> copy.ttlLeft() != null).count();
  }

  private static List<String> typesIn(List<Object> keys) {
    return keys.stream()
        .flatMap(key -> KeyParts.of(key).stream())
        .filter(Objects::nonNull)
        .map(part -> part instanceof Enum<?> one ? one.getDeclaringClass() : part.getClass())
        .map(Class::getSimpleName)
        .distinct()
        .toList();
  }

  private Set<String> tagsShownAs(String shown, List<ManagedCache> caches, Visibility visibility) {
    Set<String> tags = new HashSet<>();
    for (ManagedCache cache : caches) {
      cache.engine().contents().export().forEach(entry -> tags.addAll(entry.tags().list()));
    }
    Function<Object, String> tagText = text.keys(visibility);
    Fingerprints fingerprints = text.fingerprints();
    tags.removeIf(tag -> !tagText.apply(tag).equals(shown) && !fingerprints.of(tag).equals(shown));
    return tags;
  }

  private static final class Answer {
    final Map<String, Object> fields = new LinkedHashMap<>();

    Answer(long removed) {
      fields.put("removed", removed);
    }

    void deliver(Delivery delivery) {
      fields.put("cluster", Descriptors.word(delivery));
      note(delivery.note);
    }

    /** As {@link #deliver(Delivery)}, for keys that may not be the one that was meant. */
    void deliver(Delivery delivery, boolean unsure) {
      if (delivery == Delivery.QUEUED || !unsure) {
        deliver(delivery);
        note(unsure ? Delivery.UNSURE.note : null);
      } else {
        deliver(Delivery.UNSURE);
      }
    }

    void sentAs(List<String> types) {
      fields.put("keyTypes", types);
      note("This instance lacks the key, so it was read as " + String.join(", ", types) + ".");
    }

    void note(@Nullable String sentence) {
      if (sentence != null) {
        fields.merge("note", sentence, (earlier, later) -> earlier + " " + later);
      }
    }
  }
}
