package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The thread that connects to Redis, reads the stream, and applies the others' changes. */
final class Follower {
  private static final Log LOG = LogFactory.getLog(Follower.class);

  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  private final String instance = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
  private final Function<String, Session> connector;
  private final Map<String, Member> members;
  private final Contact contact;
  private final Freshness freshness;
  private final AtomicLong sessions = new AtomicLong();

  /** The last message applied. It is empty until Redis first answers. */
  private volatile String position = "";

  /** The last message that Redis confirmed to us. */
  private volatile String published = "";

  /** Takes a way to open a session under a name, and the caches by their escaped names. */
  Follower(
      Function<String, Session> connector,
      Map<String, Member> members,
      Contact contact,
      Freshness freshness) {
    this.connector = connector;
    this.members = members;
    this.contact = contact;
    this.freshness = freshness;
  }

  String position() {
    return position;
  }

  void published(String id) {
    published = id;
  }

  /** Tells whether the follower has passed this instance's own last message. */
  boolean hasReadOwnMessages() {
    String at = position;
    return Message.later(at, published).equals(at);
  }

  /** Follows the stream until told to stop. Hooks run on this thread and may swallow interrupts. */
  void run(BooleanSupplier stopped) {
    long pause = FIRST_PAUSE_MILLIS;
    while (!stopped.getAsBoolean()) {
      long began = System.nanoTime();
      try {
        try {
          connectAndFollow(stopped);
        } catch (IOException | RuntimeException | Error e) {
          if (stopped.getAsBoolean()) {
            return;
          }
          contact.lost(e);
          long lasted = Duration.ofNanos(System.nanoTime() - began).toMillis();
          pause = lasted > LONGEST_PAUSE_MILLIS ? FIRST_PAUSE_MILLIS : pause;
          Thread.sleep(pause);
          pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
      } catch (InterruptedException e) {
        LOG.debug("The follower was interrupted");
      }
    }
  }

  private void connectAndFollow(BooleanSupplier stopped) throws IOException, InterruptedException {
    Session session = connector.apply(instance + "-" + sessions.incrementAndGet());
    try {
      // Before anybody reads entries from it: this Redis may have gone back in time.
      check(session);
      contact.made(session);
      while (!stopped.getAsBoolean()) {
        step(session);
      }
    } finally {
      session.end(new CancellationException("The session was closed"));
      if (stopped.getAsBoolean()) {
        Thread.interrupted();
        session.awaitClosed();
      }
    }
  }

  private void step(Session session) throws IOException, InterruptedException {
    long asked = freshness.now();
    List<Message> messages = session.read(position, freshness.poll);
    if (messages.isEmpty()) {
      // Silence is also what a stream sounds like that is no longer there.
      check(session);
      return;
    }
    for (Message message : messages) {
      if (!message.prev.equals(position)) {
        startOver(session.head(Message.later(position, published)));
        return;
      }
      apply(message);
      position = message.id;
    }
    if (messages.size() < Session.READ_COUNT) {
      freshness.confirm(asked);
    }
  }

  private void check(Session session) throws IOException, InterruptedException {
    long asked = freshness.now();
    Session.Head head = session.head(Message.later(position, published));
    if (position.isEmpty() || head.rolledBack()) {
      startOver(head);
    }
    if (head.id().equals(position)) {
      freshness.confirm(asked);
    }
  }

  private void apply(Message message) {
    if (message.isReset()) {
      members.values().forEach(Member::reset);
      return;
    }
    Member member = members.get(message.cache);
    if (member != null && !message.from.startsWith(instance)) {
      member.apply(message);
    }
  }

  /** Forgets all local entries, and with them the need for any message up to the head. */
  private void startOver(Session.Head head) {
    if (!position.isEmpty()) {
      LOG.warn("Redis no longer has every change since the last one read: clearing local entries");
    }
    members.values().forEach(Member::reset);
    published = "";
    position = head.id();
  }
}
