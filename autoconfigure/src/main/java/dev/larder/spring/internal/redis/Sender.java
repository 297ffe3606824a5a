package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The thread that empties the outboxes. They take turns, a batch each, so none waits for long. */
final class Sender {
  /** After this many failures in a row the values may be at fault, so puts go as evictions. */
  private static final int TRIES_WITH_VALUES = 2;

  private final Collection<Member> members;
  private final Progress progress;
  private final Contact contact;
  private final Set<Member> waiting = new LinkedHashSet<>();

  /** Set if a cache could not be added to {@link #waiting}, so that all must be looked at. */
  private boolean overlooked;

  Sender(Collection<Member> members, Progress progress, Contact contact) {
    this.members = members;
    this.progress = progress;
    this.contact = contact;
  }

  /** Says that the cache's outbox has something to send. This works on a full heap too. */
  synchronized void wake(Member member) {
    try {
      if (!waiting.add(member)) {
        return;
      }
    } catch (OutOfMemoryError e) {
      overlooked = true;
    }
    notifyAll();
  }

  /** Waits for a cache that has changes and for a session, and sends one batch. */
  void sendOneBatch() throws InterruptedException {
    Member member = next();
    try {
      send(member, contact.awaitSession());
    } finally {
      if (member.outbox.size() > 0) {
        wake(member);
      }
    }
  }

  private synchronized Member next() throws InterruptedException {
    while (waiting.isEmpty() && !overlooked) {
      wait();
    }
    if (overlooked) {
      waiting.addAll(members);
      overlooked = false;
    }
    Member member = waiting.iterator().next();
    waiting.remove(member);
    return member;
  }

  private void send(Member member, Session session) throws InterruptedException {
    try {
      List<QueuedChange> batch = member.outbox.batch();
      if (batch.isEmpty()) {
        return;
      }
      Session.Receipt receipt = publish(member, session, batch);
      // Before the confirmation, which lets lookups of these keys go to Redis again.
      progress.sent(receipt.last());
      if (receipt.full()) {
        contact.foundFull();
      }
      member.counters.sent.add(batch.size());
      member.outbox.confirm(batch);
    } catch (IOException | RuntimeException | Error e) {
      // The follower reports why the session ended, and opens the next.
      session.end(e);
      member.outbox.failed();
    }
  }

  /**
   * A put is its key's newest change if nothing up to our position has displaced its value here,
   * and nothing after that in the stream names the key. The script checks the second half, so the
   * position is taken first.
   */
  private Session.Receipt publish(Member member, Session session, List<QueuedChange> batch)
      throws IOException, InterruptedException {
    Progress.Known known = progress.known();
    boolean withValues = member.outbox.failures() < TRIES_WITH_VALUES;
    List<QueuedChange> changes = new ArrayList<>();
    for (QueuedChange change : batch) {
      boolean put = withValues && change.value != null && change.value.held.getAsBoolean();
      changes.add(put ? change : change.withoutValue());
    }
    return session.publish(known, member.name, changes);
  }
}
