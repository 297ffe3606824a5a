package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The thread that empties the outboxes. They take turns, a batch each, so none waits for long. Tag
 * evictions go before every turn, or they would remove the puts that were made after them.
 */
final class Sender {
  /** After this many failures in a row the values may be at fault, so puts go as evictions. */
  private static final int TRIES_WITH_VALUES = 2;

  final TagOutbox tagEvictions = new TagOutbox(this::wakeForTags);

  private final Collection<Member> members;
  private final Progress progress;
  private final Contact contact;
  private final Set<Member> waiting = new LinkedHashSet<>();

  /** Set if a cache could not be added to {@link #waiting}, so that all must be looked at. */
  private boolean overlooked;

  private boolean tagsDue;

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

  private synchronized void wakeForTags() {
    tagsDue = true;
    notifyAll();
  }

  /** Waits for changes and for a session, and sends a batch of tag evictions and one cache's. */
  void sendOneBatch() throws InterruptedException {
    Member member = next();
    try {
      Session session = contact.awaitSession();
      sendTagEvictions(session);
      if (member != null) {
        send(member, session);
      }
    } finally {
      if (tagEvictions.size() > 0) {
        wakeForTags();
      }
      if (member != null && member.outbox.size() > 0) {
        wake(member);
      }
    }
  }

  /** Returns null if only tag evictions wait. */
  private synchronized @Nullable Member next() throws InterruptedException {
    while (waiting.isEmpty() && !overlooked && !tagsDue) {
      wait();
    }
    tagsDue = false;
    if (overlooked) {
      waiting.addAll(members);
      overlooked = false;
    }
    Member member = waiting.isEmpty() ? null : waiting.iterator().next();
    waiting.remove(member);
    return member;
  }

  private void sendTagEvictions(Session session) throws InterruptedException {
    try {
      List<TagEviction> batch = tagEvictions.batch();
      if (!batch.isEmpty()) {
        note(session.evictTags(progress.known(), batch));
        tagEvictions.answered(true);
      }
    } catch (IOException | RuntimeException | Error e) {
      session.end(e);
      tagEvictions.answered(false);
    }
  }

  /** Comes before the confirmation, which lets lookups of what has changed go to Redis again. */
  private void note(Session.Receipt receipt) {
    progress.sent(receipt.last());
    contact.heard(receipt);
  }

  private void send(Member member, Session session) throws InterruptedException {
    try {
      List<QueuedChange> batch = member.outbox.batch();
      if (batch.isEmpty()) {
        return;
      }
      note(publish(member, session, batch));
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
