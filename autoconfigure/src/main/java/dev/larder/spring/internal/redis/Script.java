package dev.larder.spring.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.springframework.core.io.ClassPathResource;

/**
 * The Lua scripts beside this class. Each returns a flat array, and is told all its keys but those
 * of tags.
 */
enum Script {
  HEARTBEAT(load("history") + load("append") + load("heartbeat")),
  PUBLISH(load("history") + load("append") + load("entries") + load("publish")),
  EVICT_TAGS(load("history") + load("append") + load("entries") + load("evict-tags")),
  LOOKUP(load("history") + load("entries") + load("lookup")),
  FILL(load("entries") + load("fill")),
  LOCK(load("entries") + load("lock"));

  final String source;
  final String sha1;

  Script(String source) {
    this.source = source;
    this.sha1 = Bytes.digest("SHA-1", source);
  }

  /** Tells whether a call by digest failed because Redis has yet to see the source. */
  static boolean isUnknown(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (String.valueOf(cause.getMessage()).startsWith("NOSCRIPT")) {
        return true;
      }
    }
    return false;
  }

  private static String load(String name) {
    try {
      return new ClassPathResource(name + ".lua", Script.class).getContentAsString(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
