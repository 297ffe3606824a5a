package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.cache.SharedTier;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Answers a shared cache's local misses from Redis. Whatever goes wrong is a miss. */
@SuppressWarnings(
    "FutureReturnValueIgnored") // Each stage deals with the failure of the one before.
final class RedisTier implements SharedTier {
  /** What the lookups and fills of all caches may hold while they are under way. */
  static final int MAX_TOTAL_BYTES = 64 << 20;

  /** What a request is charged besides its value: its futures, buffers and the caller's state. */
  static final int REQUEST_BYTES = 2 << 10;

  /** Requests for keys that never existed must not fill the outbox, which would clear the cache. */
  private static final int MAX_DISCARDS_IN_DOUBT = Outbox.MAX_CHANGES / 10;

  private static final Lookup NOTHING = new Absent();

  private final Member member;
  private final Contact contact;
  private final Progress progress;
  private final Threads threads;
  private final Executor callbacks;
  private final Duration timeout;
  private final long timeoutNanos;
  private final boolean synchronizesLoads;

  RedisTier(
      Member member,
      Contact contact,
      Progress progress,
      Threads threads,
      Duration timeout,
      boolean synchronizesLoads) {
    this.synchronizesLoads = synchronizesLoads;
    this.member = member;
    this.contact = contact;
    this.progress = progress;
    this.threads = threads;
    this.callbacks = new CallbackQueue(threads);
    this.timeout = timeout;
    this.timeoutNanos = NANOSECONDS.convert(timeout);
  }

  @Override
  public boolean synchronizesLoads() {
    return synchronizesLoads;
  }

  /** It goes as an eviction, so it waits out an outage, and later lookups wait for it. */
  @Override
  public void discard(Object key, boolean known) {
    boolean worthIt = known || member.outbox.size() < MAX_DISCARDS_IN_DOUBT;
    if (worthIt && member.encoder.keepsOldValues() && member.encoder.text(key) != null) {
      member.announcer.ended(key);
    }
  }

  @Override
  public Lookup lookup(Object key) {
    return member.engine.containsKey(key) ? fromMemory(key) : lookupToRefresh(key);
  }

  @Override
  public Lookup lookupToRefresh(Object key) {
    String entry = member.encoder.text(key);
    if (entry == null) {
      return NOTHING;
    }
    Request request = new Request(key, entry);
    try {
      request.reply.get(timeoutNanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      request.reply.complete(List.of());
    } catch (TimeoutException | ExecutionException e) {
      request.giveUp();
    }
    return request.result();
  }

  /** Unlike a blocking caller, this one holds no thread, so only the budget limits their number. */
  @Override
  public CompletableFuture<Lookup> lookupAsync(Object key) {
    String entry = member.encoder.text(key);
    if (entry == null || member.engine.containsKey(key)) {
      return CompletableFuture.completedFuture(fromMemory(key));
    }
    if (!hasRoomFor(REQUEST_BYTES)) {
      member.counters.unanswered.increment();
      return CompletableFuture.completedFuture(NOTHING);
    }
    Request request = new Request(key, entry);
    if (request.reply.isDone()) {
      return CompletableFuture.completedFuture(request.result());
    }
    try {
      Future<?> alarm = threads.timer.schedule(request::giveUp, timeoutNanos, NANOSECONDS);
      request.reply.thenRun(() -> alarm.cancel(false));
    } catch (RejectedExecutionException closed) {
      request.giveUp();
    }
    return resultOnCallbackThread(request);
  }

  /** Charges for the request, and for its reply once that has come, until a thread takes it up. */
  private CompletableFuture<Lookup> resultOnCallbackThread(Request request) {
    member.requests.add(REQUEST_BYTES);
    return request
        .reply
        .thenApply(
            reply -> {
              int size = reply.isEmpty() ? 0 : ((byte[]) reply.get(0)).length;
              member.requests.add(size);
              return size;
            })
        .thenApplyAsync(
            size -> {
              member.requests.add(-(REQUEST_BYTES + size));
              return request.result();
            },
            callbacks);
  }

  private boolean hasRoomFor(int bytes) {
    boolean room = member.requests.hasRoomFor(bytes);
    if (!room) {
      reportCongestion("lookups and fills wait for Redis or for a thread", "Redis");
    }
    return room;
  }

  private void reportCongestion(String what, String lacking) {
    member.congestion.report(
        member.encoder.aboutCache(
            "too many " + what + ", so further ones go without " + lacking + "."));
  }

  /**
   * Answers without Redis. A value that has come since the miss may be from a put that is not yet
   * queued, so that Redis still has the old one. It is stored already and needs no copy.
   */
  private Lookup fromMemory(Object key) {
    Object value = member.engine.peek(key);
    return value == null ? NOTHING : new InMemory(value);
  }

  /** One lookup, from its wait for this instance's own changes to its reply. */
  private final class Request {
    /** Never fails. It is empty if Redis gave no answer. */
    final CompletableFuture<List<Object>> reply = new CompletableFuture<>();

    private final Object key;
    private final String entry;
    private final long began = System.nanoTime();
    private volatile @Nullable Session asked;

    Request(Object key, String entry) {
      this.key = key;
      this.entry = entry;
      if (member.announcer.isChanging(key)) {
        reply.complete(List.of());
      } else {
        advance();
      }
    }

    private void advance() {
      Session session = contact.session();
      if (session == null || reply.isDone()) {
        reply.complete(List.of());
        return;
      }
      // Until Redis has our change to this key, it holds the value that the change replaced.
      CompletableFuture<?> pending = member.outbox.pending(entry);
      if (pending != null) {
        pending.thenRun(this::advance);
        return;
      }
      asked = session;
      session
          .lookup(progress.known(), member.name, entry)
          .whenComplete((answer, failure) -> reply.complete(failure == null ? answer : List.of()));
    }

    /** Ends the wait, and the session that caused it, so that the next caller need not wait. */
    void giveUp() {
      Session session = asked;
      if (session != null && !reply.isDone()) {
        session.timedOut(timeout);
      }
      reply.complete(List.of());
    }

    Lookup result() {
      List<Object> answer = reply.join();
      if (answer.isEmpty()) {
        member.counters.unanswered.increment();
        return NOTHING;
      }
      byte[] stored = (byte[]) answer.get(0);
      // Counted from before the question, so the local copy ends no later than the entry.
      Ttl kept = new Ttl(Duration.ofMillis((Long) answer.get(1)), began);
      Lookup lookup = new Answer(key, entry, stored, member.encoder.copyOf(stored, kept));
      (lookup.found() ? member.counters.hits : member.counters.misses).increment();
      return lookup;
    }
  }

  private record InMemory(Object value) implements Lookup {
    @Override
    public boolean found() {
      return true;
    }

    @Override
    public Duration ttlLeft() {
      return Duration.ZERO;
    }

    @Override
    public void fill(@Nullable Object value, Duration ttl, Tags tags) {}
  }

  /** A miss without a reservation. Its load is not shared, as a change could overtake it unseen. */
  private static final class Absent implements Lookup {
    @Override
    public boolean found() {
      return false;
    }

    @Override
    public boolean isInDoubt() {
      return true;
    }

    @Override
    public @Nullable Object value() {
      return null;
    }

    @Override
    public Duration ttlLeft() {
      return Duration.ZERO;
    }

    @Override
    public void fill(@Nullable Object value, Duration ttl, Tags tags) {}
  }

  /**
   * What Redis had. A load replaces it unless a change has replaced the header that it came with.
   */
  private final class Answer implements Lookup {
    private final Object key;
    private final String entry;
    private final byte[] header;
    private final Encoder.@Nullable Copy copy;
    private final boolean unread;
    private @Nullable LoadLock lock;

    Answer(Object key, String entry, byte[] stored, Encoder.@Nullable Copy copy) {
      this.key = key;
      this.entry = entry;
      this.header = Arrays.copyOf(stored, Session.HEADER);
      this.unread = copy == null && stored.length > Session.HEADER;
      this.copy = copy;
    }

    @Override
    public boolean found() {
      return copy != null && copy.fresh();
    }

    @Override
    public boolean foundExpired() {
      return copy != null && !copy.fresh();
    }

    @Override
    public boolean isInDoubt() {
      return unread;
    }

    @Override
    public @Nullable Object value() {
      return copy == null ? null : copy.value();
    }

    @Override
    public Duration ttlLeft() {
      return copy == null ? Duration.ZERO : copy.ttlLeft();
    }

    @Override
    public @Nullable Duration ttl() {
      return copy == null ? null : copy.label().ttl();
    }

    @Override
    public @Nullable Bid bid(Duration hold, Duration wait) {
      Session session = contact.session();
      if (session == null) {
        return null;
      }
      lock = member.locks.bid(session, entry, header, hold, wait);
      if (lock == null) {
        reportCongestion("loads hold a lock in Redis or wait for one", "one");
        return null;
      }
      return new LockBid(lock, member, callbacks);
    }

    @Override
    public void fill(@Nullable Object value, Duration ttl, Tags tags) {
      long millis = member.encoder.keepFor(ttl).millisLeft();
      if (millis == 0 && copy != null) {
        // A value with no life at all still outdates the one that it was to replace.
        discard(key, true);
      }
      Session session = contact.session();
      byte[] body = session == null || millis == 0 ? null : member.encoder.valueBody(value, ttl);
      if (session == null || body == null || !hasRoomFor(REQUEST_BYTES + body.length)) {
        if (lock != null) {
          member.locks.release(lock);
        }
        return;
      }
      LoadLock taken = null;
      if (lock != null) {
        // The script frees it. Freed any sooner, it would send a waiting instance to the source.
        member.locks.letLapse(lock);
        taken = lock.wasTaken() ? lock : null;
      }
      int size = REQUEST_BYTES + body.length;
      CompletableFuture<Boolean> beaten =
          session.fill(member.name, entry, header, body, millis, taken);
      member.requests.add(size);
      beaten.whenComplete(
          (lost, failure) -> {
            if (failure == null && lost) {
              callbacks.execute(() -> giveWay(size));
            } else {
              member.requests.add(-size);
            }
          });
    }

    /** Another value reached Redis first. Ours is dropped, since it could differ and outlive it. */
    private void giveWay(int size) {
      member.requests.add(-size);
      member.receiver.drop(key);
    }
  }
}
