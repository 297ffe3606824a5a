package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** Brings a cache that was restored from a snapshot up to date. */
final class Replay {
  private static final Duration LIMIT = Duration.ofSeconds(5);
  private static final Pattern ID = Pattern.compile("[0-9]{1,18}-[0-9]{1,18}");

  private Replay() {}

  /**
   * Applies the cache's changes from the position to the present end of the stream. The follower
   * applies all later ones, since the cache is a member already.
   *
   * @return false if some are gone, or there are too many to read in time
   */
  static boolean run(Session session, Member member, String position)
      throws IOException, InterruptedException {
    if (!ID.matcher(position).matches()) {
      return false;
    }
    Ttl time = Ttl.fromNow(LIMIT);
    String head = session.head("").id();
    String at = position;
    while (!at.equals(head)) {
      List<Message> messages = session.read(at, Duration.ZERO);
      if (messages.isEmpty() || time.millisLeft() == 0) {
        return false;
      }
      for (int i = 0; i < messages.size() && !at.equals(head); i++) {
        Message message = messages.get(i);
        if (!message.prev.equals(at) || message.isReset()) {
          return false;
        }
        if (message.cache.equals(member.name)) {
          member.apply(message);
        }
        at = message.id;
      }
    }
    return true;
  }
}
