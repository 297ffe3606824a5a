package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The thread that empties the outboxes, in turn and a batch at a time. */
final class Sender {
  private final Contact contact;
  private final Follower follower;
  private final Set<Member> waiting = new LinkedHashSet<>();

  Sender(Contact contact, Follower follower) {
    this.contact = contact;
    this.follower = follower;
  }

  /** Says that the cache's outbox has something to send. */
  synchronized void wake(Member member) {
    if (waiting.add(member)) {
      notifyAll();
    }
  }

  /** Sends until this thread is interrupted. */
  void run() {
    try {
      while (true) {
        Member member = next();
        try {
          send(member, contact.awaitSession());
        } finally {
          if (member.outbox.size() > 0) {
            wake(member);
          }
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized Member next() throws InterruptedException {
    while (waiting.isEmpty()) {
      wait();
    }
    Member member = waiting.iterator().next();
    waiting.remove(member);
    return member;
  }

  private void send(Member member, Session session) throws InterruptedException {
    try {
      List<Change> batch = member.outbox.batch();
      if (batch.isEmpty()) {
        return;
      }
      follower.published(publish(member, session, batch));
      member.counts.sent.add(batch.size());
      member.outbox.confirm(batch);
    } catch (IOException | RuntimeException | Error e) {
      // The follower reports why the session ended, and opens the next.
      session.end(e);
      // Nothing is confirmed, but lookups that wait for this batch can stop.
      member.outbox.confirm(List.of());
    }
  }

  /**
   * A put is its key's newest change if nothing up to our position has displaced its value here,
   * and nothing after that in the stream names the key. The script checks the second half.
   */
  private String publish(Member member, Session session, List<Change> batch)
      throws IOException, InterruptedException {
    String position = follower.position();
    List<Change> changes = new ArrayList<>();
    boolean puts = false;
    for (Change change : batch) {
      boolean put = change.value != null && change.value.held.getAsBoolean();
      changes.add(put ? change : change.withoutValue());
      puts |= put;
    }
    return session.publish(member.name, puts ? position : "", changes);
  }
}
