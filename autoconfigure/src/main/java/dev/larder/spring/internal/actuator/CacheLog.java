package dev.larder.spring.internal.actuator;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.joining;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Departure;
import dev.larder.internal.journal.Narrator;
import dev.larder.internal.journal.Origin;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

/**
 * One cache's log at DEBUG. It asks for the level at each event, so that can change at any time.
 * While it is off, nothing is allocated.
 */
final class CacheLog implements Narrator {
  private static final int MAX_TAGS = 10;

  // A line is formatted with the key or tags, the event's detail, and its number. A failure shows
  // as its class alone, since a message often holds the key.
  private static final String MISSED = "missed %s";
  private static final String PUT = "put %s";
  private static final String FETCHED = "got %s from %s in %d ms";
  private static final String NOT_STORED = FETCHED + ", and did not store it";
  private static final String NOTHING = "got nothing to store for %1$s in %3$d ms";
  private static final String FAILED = "failed to load %s with %s after %d ms";
  private static final String LEFT = "removed %s, cause %s";
  private static final String REFUSED = "refused a value for %s";
  private static final String CLEARED = "cleared, which removed %3$d";
  private static final String CLOSED = "closed, with %3$d in memory";
  private static final String REMOTE_KEY = "another instance changed %s";
  private static final String REMOTE_ALL = "another instance may have changed any key";
  private static final String REMOTE_TAGS = "another instance evicted by the tags %s";

  private final String cache;
  private final Log log;
  private final CacheLogs logs;

  CacheLog(String cache, Log log, CacheLogs logs) {
    this.cache = cache;
    this.log = log;
    this.logs = logs;
  }

  @Override
  public void missed(Object key) {
    tell(MISSED, key, null, 0);
  }

  @Override
  public void put(Object key) {
    tell(PUT, key, null, 0);
  }

  @Override
  public void fetched(Object key, Origin origin, long nanos, boolean stored) {
    tell(stored ? FETCHED : NOT_STORED, key, origin, NANOSECONDS.toMillis(nanos));
  }

  @Override
  public void fetchedNothing(Object key, long nanos, @Nullable Throwable failure) {
    Class<?> type = failure == null ? null : failure.getClass();
    tell(type == null ? NOTHING : FAILED, key, type, NANOSECONDS.toMillis(nanos));
  }

  @Override
  public void left(Object key, Departure.Cause cause) {
    tell(cause == Departure.Cause.REFUSED ? REFUSED : LEFT, key, cause, 0);
  }

  @Override
  public void cleared(int entries) {
    tell(CLEARED, null, null, entries);
  }

  @Override
  public void closed(int entries) {
    tell(CLOSED, null, null, entries);
  }

  @Override
  public void changedElsewhere(@Nullable Object key) {
    tell(key == null ? REMOTE_ALL : REMOTE_KEY, key, null, 0);
  }

  @Override
  public void tagsEvictedElsewhere(Tags tags) {
    tell(REMOTE_TAGS, tags, null, 0);
  }

  private void tell(String line, @Nullable Object subject, @Nullable Object detail, long number) {
    try {
      if (log.isDebugEnabled()) {
        logs.offer(log, cache, keys -> line.formatted(show(subject, keys), word(detail), number));
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      // The change that is being told of must go on.
      logs.drop();
    }
  }

  private static String show(@Nullable Object subject, Function<Object, String> keys) {
    if (subject instanceof Tags tags) {
      String first = tags.list().stream().limit(MAX_TAGS).map(keys).collect(joining(", "));
      return tags.list().size() > MAX_TAGS ? first + " and more" : first;
    }
    return subject == null ? "" : keys.apply(subject);
  }

  private static String word(@Nullable Object detail) {
    if (detail instanceof Origin origin) {
      return origin == Origin.REDIS ? "Redis" : "a " + Descriptors.word(origin);
    }
    if (detail instanceof Enum<?> cause) {
      return Descriptors.word(cause);
    }
    return detail instanceof Class<?> type ? type.getName() : "";
  }
}
