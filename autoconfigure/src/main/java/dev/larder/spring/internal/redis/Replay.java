package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the changes that caches restored from snapshots have missed. It keeps the unbroken stretch
 * of the stream that it has read, sorted by cache, so that many caches cost one reading and not one
 * each.
 */
final class Replay {
  private static final Duration LIMIT = Duration.ofSeconds(5);
  private static final Pattern ID = Pattern.compile("[0-9]{1,18}-[0-9]{1,18}");

  /** Twice the stream's own bound, which instances of release d95b9a6 do not keep. */
  private static final long MAX_BYTES = 32 << 20;

  private static final int MESSAGE_OVERHEAD = 150;

  private final Session session;
  private final Map<String, List<Message>> byCache = new HashMap<>();

  /** The evictions by tag from all caches. */
  private final List<Message> forAll = new ArrayList<>();

  /** Every position in the stretch. */
  private final Set<String> ids = new HashSet<>();

  private String first = "";
  private String last = "";
  private volatile long bytes;

  /** The latest position from which the stretch could not be reached. No earlier one can be. */
  private String unreachable = "";

  Replay(Session session) {
    this.session = session;
  }

  /** Returns about how much memory the stretch takes. */
  long memory() {
    return bytes;
  }

  boolean isOpen() {
    return session.isOpen();
  }

  /**
   * Returns the cache's changes from the position to the present end of the stream, in no order.
   *
   * @return null if some are gone, or there are too many to read in time
   */
  synchronized @Nullable List<Message> since(String position, String cache, Progress.Known known)
      throws IOException, InterruptedException {
    if (!ID.matcher(position).matches() || !isBefore(unreachable, position)) {
      return null;
    }
    Ttl time = Ttl.fromNow(LIMIT);
    String head = session.heartbeat(known).head().id();
    if (last.isEmpty() || !read(last, head, time)) {
      startAt(head);
    }
    last = head;
    if (isBefore(position, first)) {
      if (!read(position, first, time)) {
        unreachable = position;
        return null;
      }
      first = position;
    }
    if (!ids.contains(position)) {
      return null;
    }
    return Stream.concat(byCache.getOrDefault(cache, List.of()).stream(), forAll.stream())
        .filter(message -> isBefore(position, message.id))
        .toList();
  }

  private void startAt(String head) {
    byCache.clear();
    forAll.clear();
    ids.clear();
    ids.add(head);
    bytes = 0;
    first = head;
  }

  /** Adds all messages after one id up to another, or else none. */
  private boolean read(String from, String to, Ttl time) throws IOException, InterruptedException {
    List<Message> found = new ArrayList<>();
    long size = bytes;
    String at = from;
    while (!at.equals(to)) {
      // The first read is small, since it often only shows that the position is gone.
      List<Message> page =
          session.read(at, found.isEmpty() ? 1 : Session.READ_COUNT, Duration.ZERO);
      if (page.isEmpty() || time.millisLeft() == 0 || size > MAX_BYTES) {
        return false;
      }
      for (int i = 0; i < page.size() && !at.equals(to); i++) {
        Message message = page.get(i);
        if (!message.prev.equals(at) || message.isReset()) {
          return false;
        }
        found.add(message);
        size += MESSAGE_OVERHEAD + message.entry.length() + message.key.length;
        size += message.tagEviction == null ? 0 : message.tagEviction.memory();
        at = message.id;
      }
    }
    for (Message message : found) {
      if (message.caches().isEmpty()) {
        forAll.add(message);
      }
      for (String cache : message.caches()) {
        byCache.computeIfAbsent(cache, name -> new ArrayList<>()).add(message);
      }
      ids.add(message.id);
    }
    ids.add(from);
    bytes = size;
    return true;
  }

  private static boolean isBefore(String id, String other) {
    return Position.ID_ORDER.compare(id, other) < 0;
  }
}
