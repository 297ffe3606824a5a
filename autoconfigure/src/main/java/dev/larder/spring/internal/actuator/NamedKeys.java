package dev.larder.spring.internal.actuator;

import dev.larder.internal.Engine;
import dev.larder.internal.Inspector;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a caller means by a text: the one with that fingerprint, or all that this caller
 * sees under it. Where keys are hidden only a fingerprint is looked up, since any other answer
 * would tell whether a guess was right.
 *
 * @param known those that have an entry here, are being loaded, or have left lately
 * @param guessed those of which this instance knows nothing, but Redis or another instance may
 * @param doubtful whether a key that is not known here may well be none of the guessed ones
 * @param fingerprint null unless the text is one, or ends in one
 * @param scan null if none was needed
 */
record NamedKeys(
    Set<Object> known,
    List<Object> guessed,
    boolean doubtful,
    @Nullable String fingerprint,
    @Nullable Scan scan) {

  private static final int SAMPLE = 1_000;

  static NamedKeys find(
      Engine<Object, Object> cache,
      String shown,
      EntryText text,
      Visibility visibility,
      Supplier<Scan> scans) {
    Inspector<Object, Object> inspector = cache.inspector();
    Set<Object> known = new LinkedHashSet<>();
    String fingerprint = Fingerprints.in(shown);
    if (fingerprint != null) {
      Fingerprints fingerprints = text.fingerprints();
      int hashCode = fingerprints.hashCodeIn(fingerprint);
      inspector.keysNear(hashCode).stream()
          .filter(key -> key.hashCode() == hashCode && fingerprints.of(key).equals(fingerprint))
          .forEach(known::add);
    }
    // A text that is no key's fingerprint may still be a key that looks like one.
    if (!known.isEmpty() || !visibility.keys()) {
      return new NamedKeys(known, List.of(), false, fingerprint, null);
    }
    Function<Object, String> keyText = text.keys(visibility);
    Predicate<Object> showsSo = key -> keyText.apply(key).equals(shown);
    Scan scan = scans.get();
    scan.find(entry -> showsSo.test(entry.key()), 0, Integer.MAX_VALUE)
        .forEach(entry -> known.add(entry.key()));
    inspector.keysInPassing().stream().filter(showsSo).forEach(known::add);
    if (fingerprint != null) {
      return new NamedKeys(known, List.of(), false, fingerprint, scan);
    }
    List<Object> sample = new ArrayList<>();
    inspector.walk(true, SAMPLE).forEachRemaining(entry -> sample.add(entry.key()));
    KeyGuesses guesses = new KeyGuesses(shown, sample);
    List<Object> guessed = new ArrayList<>();
    for (Object key : guesses.keys()) {
      (inspector.report(key).isEmpty() ? guessed : known).add(key);
    }
    return new NamedKeys(known, guessed, guesses.isDoubtful(), null, scan);
  }

  boolean scanReachedLimit() {
    return scan != null && scan.reachedLimit();
  }
}
