package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The thread that connects to Redis, reads the stream, and applies the other instances' changes.
 *
 * <p>Reading alone proves nothing: a deposed master or a replica that has lost its master answers
 * too, with no news. So a heartbeat asks a server that takes writes where the stream ends, and this
 * instance counts as up to date, as of that question, when it has read as far.
 */
final class Follower {
  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  private final String instance = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
  private final Function<String, Session> connector;
  private final Map<String, Member> members;
  private final Progress progress;
  private final Contact contact;
  private final Freshness freshness;

  private long sessions;
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  /** When the last heartbeat was sent. */
  private long asked;

  /** The end of the stream as that heartbeat found it, until it has been read. */
  private @Nullable Position goal;

  /** Why the local entries must go at the next heartbeat, if they must. */
  private @Nullable String gap;

  /** Takes a way to open a session under a name, and the caches by their escaped names. */
  Follower(
      Function<String, Session> connector,
      Map<String, Member> members,
      Progress progress,
      Contact contact,
      Freshness freshness) {
    this.connector = connector;
    this.members = members;
    this.progress = progress;
    this.contact = contact;
    this.freshness = freshness;
  }

  /** Opens a session and follows it to its end. After a failure it pauses before it returns. */
  void followOneSession(BooleanSupplier stopped) throws InterruptedException {
    long began = System.nanoTime();
    try {
      connectAndFollow(stopped);
    } catch (IOException | RuntimeException | Error e) {
      if (stopped.getAsBoolean()) {
        return;
      }
      contact.lost(e);
      if (Duration.ofNanos(System.nanoTime() - began).toMillis() > LONGEST_PAUSE_MILLIS) {
        pauseMillis = FIRST_PAUSE_MILLIS;
      }
      Thread.sleep(pauseMillis);
      pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
    }
  }

  private void connectAndFollow(BooleanSupplier stopped) throws IOException, InterruptedException {
    sessions++;
    Session session = connector.apply(instance + "-" + sessions);
    try {
      // Before anybody reads entries from it, since this server may have lost changes.
      heartbeat(session);
      contact.made(session);
      // Removal hooks may swallow the interrupt that would stop this thread.
      while (!stopped.getAsBoolean()) {
        read(session);
        if (goal == null && freshness.now() - asked >= freshness.poll.toNanos()) {
          heartbeat(session);
        }
      }
    } finally {
      session.end(new CancellationException("The session was closed"));
      if (stopped.getAsBoolean()) {
        Thread.interrupted();
        session.awaitClosed();
      }
    }
  }

  private void heartbeat(Session session) throws IOException, InterruptedException {
    asked = freshness.now();
    Progress.Known known = progress.known();
    Session.Heartbeat heartbeat = session.heartbeat(known);
    if (heartbeat.rolledBack()) {
      gap = "Redis has lost changes that it had confirmed, as after a failover or a restore";
    }
    String cause = gap;
    if (cause != null || known.read().equals(Position.NONE)) {
      // With no local entries, the messages up to the head do not matter.
      resetAll();
      progress.startOver(heartbeat.head(), known);
      gap = null;
    }
    if (cause != null) {
      contact.missedChanges(cause);
    }
    contact.heard(heartbeat);
    goal = heartbeat.head();
    reached(progress.known().read());
  }

  private void read(Session session) throws IOException, InterruptedException {
    Position at = progress.known().read();
    List<Message> messages = session.read(at.id(), Session.READ_COUNT, freshness.poll);
    if (messages.isEmpty() && goal != null) {
      // The heartbeat saw messages that this read does not, so they went to different servers.
      throw new OutOfStepException();
    }
    for (Message message : messages) {
      if (!message.follows(at)) {
        gap = "Redis no longer has every change since the last one read";
        throw new OutOfStepException();
      }
      apply(message);
      at = message.position();
      progress.read(at);
      reached(at);
    }
  }

  /** Confirms that this instance is up to date, if it has read as far as the heartbeat saw. */
  private void reached(Position at) {
    Position wanted = goal;
    if (wanted == null || at.isBefore(wanted)) {
      return;
    }
    if (!at.equals(wanted)) {
      throw new OutOfStepException();
    }
    goal = null;
    freshness.confirm(asked);
  }

  private void apply(Message message) {
    if (message.isReset()) {
      resetAll();
      contact.missedChanges("Another instance found that Redis has lost changes");
      return;
    }
    if (message.from.startsWith(instance)) {
      return;
    }
    Stream<Receiver> receivers = addressees(message).map(member -> member.receiver);
    if (message.tagEviction != null) {
      Receiver.evict(message.tagEviction.tags(), receivers.toList());
    } else {
      receivers.forEach(receiver -> receiver.apply(message));
    }
  }

  private Stream<Member> addressees(Message message) {
    List<String> caches = message.caches();
    return caches.isEmpty()
        ? members.values().stream()
        : caches.stream().map(members::get).filter(Objects::nonNull);
  }

  private void resetAll() {
    members.values().forEach(member -> member.receiver.reset());
  }
}
