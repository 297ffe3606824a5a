package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One lookup of some entries, from its wait for this instance's own changes to its reply. One
 * script answers for all, unless they are so many or so large that it would hold up Redis.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The last stage deals with both outcomes.
final class Inquiry {
  private static final int BATCH_ENTRIES = 1_000;

  /** What Redis has for the first entries, or for all. Never fails. */
  final CompletableFuture<List<Found>> reply = new CompletableFuture<>();

  private final List<String> entries;
  private final boolean reserves;
  private final Member member;
  private final Contact contact;
  private final Progress progress;
  private final long lastTagEviction;
  private final long began = System.nanoTime();
  private final List<Found> found = new ArrayList<>();

  /** The session that has yet to give a first answer. */
  private volatile @Nullable Session silent;

  /**
   * Takes the entries' {@link KeyText}s, and starts.
   *
   * @param reserves whether a load is to follow a miss, and needs its place reserved
   */
  Inquiry(
      List<String> entries, boolean reserves, Member member, Contact contact, Progress progress) {
    this.entries = entries;
    this.reserves = reserves;
    this.member = member;
    this.contact = contact;
    this.progress = progress;
    this.lastTagEviction = member.encoder.mayHaveTags() ? member.tagEvictions.last() : 0;
    awaitOwnChanges(0);
  }

  /** Until Redis has our change to an entry, it holds the value that the change replaced. */
  private void awaitOwnChanges(int from) {
    Session session = contact.session();
    if (session == null || reply.isDone() || entries.isEmpty()) {
      end();
      return;
    }
    CompletableFuture<?> pending =
        lastTagEviction == 0 ? null : member.tagEvictions.pending(lastTagEviction);
    int next = from;
    while (pending == null && next < entries.size()) {
      pending = member.outbox.pending(entries.get(next));
      next += pending == null ? 1 : 0;
    }
    if (pending == null) {
      silent = session;
      ask(session, 0);
    } else {
      int unsent = next;
      pending.thenRun(() -> awaitOwnChanges(unsent));
    }
  }

  private void ask(Session session, int from) {
    List<String> some = entries.subList(from, Math.min(from + BATCH_ENTRIES, entries.size()));
    session
        .lookup(progress.known(), member.name, member.encoder.tagScheme(), some, reserves)
        .thenApply(this::take)
        .whenComplete(
            (answered, failure) -> {
              if (failure == null && answered < entries.size() && !reply.isDone()) {
                ask(session, answered);
              } else {
                end();
              }
            });
  }

  /** Takes a reply of lookup.lua, and returns for how many entries there is one now. */
  private synchronized int take(List<Object> answer) {
    silent = null;
    long evictions = (Long) answer.get(0);
    for (int i = 1; i < answer.size(); i += 2) {
      byte[] stored = (byte[]) answer.get(i);
      // Counted from before the question, so the local copy ends no later than the entry.
      Ttl kept = new Ttl(Duration.ofMillis((Long) answer.get(i + 1)), began);
      found.add(new Found(new Place(entries.get(found.size()), stored, evictions), stored, kept));
    }
    return found.size();
  }

  /** Ends the wait. A session that has not answered ends too, so the next caller need not wait. */
  void giveUp(Duration waited) {
    Session session = silent;
    if (session != null && !reply.isDone()) {
      session.timedOut(waited);
    }
    end();
  }

  /** Ends the wait, with the answers that have come. */
  void end() {
    reply.complete(answers());
  }

  private synchronized List<Found> answers() {
    return List.copyOf(found);
  }

  /** What Redis has for one entry. */
  static final class Found {
    final Place place;

    /** The entry or its reservation, or nothing if Redis is too full for one. */
    final byte[] stored;

    /** How long Redis keeps the entry. */
    final Ttl kept;

    private Found(Place place, byte[] stored, Ttl kept) {
      this.place = place;
      this.stored = stored;
      this.kept = kept;
    }
  }
}
