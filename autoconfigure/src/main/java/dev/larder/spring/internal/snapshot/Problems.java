package dev.larder.spring.internal.snapshot;

import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.logging.Log;

/**
 * What is wrong at present, as sentences for the health details. Each is logged when it begins or
 * its cause changes, and not again while it lasts.
 *
 * @param <K> the kinds of problem, the gravest first
 */
final class Problems<K extends Enum<K>> {
  private record Ongoing(String sentence, Object cause) {}

  private final Log log;
  private final String prefix;
  private final Map<K, Ongoing> present;

  Problems(Class<K> kinds, Log log, String prefix) {
    this.log = log;
    this.prefix = prefix;
    this.present = new EnumMap<>(kinds);
  }

  void warn(K kind, String sentence) {
    raise(kind, sentence, kind, true);
  }

  /** Adds the failure to the sentence. Failures of one class count as one cause. */
  void warn(K kind, String sentence, Throwable failure) {
    raise(kind, sentence + ": " + brief(failure), failure.getClass(), true);
    log.debug(prefix + "The failure in full", failure);
  }

  /** For what is expected in the ordinary course of things. */
  void inform(K kind, String sentence) {
    raise(kind, sentence, sentence, false);
  }

  private synchronized void raise(K kind, String sentence, Object cause, boolean grave) {
    String line = sentence.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    Ongoing earlier = present.put(kind, new Ongoing(line, cause));
    if (earlier != null && earlier.cause.equals(cause)) {
      return;
    }
    if (grave) {
      log.warn(prefix + line);
    } else {
      log.info(prefix + line);
    }
  }

  synchronized void end(K kind) {
    present.remove(kind);
  }

  synchronized List<String> sentences() {
    return present.values().stream().map(Ongoing::sentence).toList();
  }

  /** Any message but the file system's might hold a key or a value. */
  static String brief(Throwable cause) {
    String type = cause.getClass().getSimpleName();
    return type + (cause instanceof IOException ? " (" + cause.getMessage() + ")." : ".");
  }
}
