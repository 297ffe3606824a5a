package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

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

  private static final Lookup NOTHING = new Absent();

  private final Member member;
  private final Contact contact;
  private final Progress progress;
  private final Threads threads;
  private final Executor callbacks;
  private final Duration timeout;
  private final long timeoutNanos;

  RedisTier(Member member, Contact contact, Progress progress, Threads threads, Duration timeout) {
    this.member = member;
    this.contact = contact;
    this.progress = progress;
    this.threads = threads;
    this.callbacks = new CallbackQueue(threads);
    this.timeout = timeout;
    this.timeoutNanos = NANOSECONDS.convert(timeout);
  }

  @Override
  public Lookup lookup(Object key) {
    String entry = member.encoder.text(key);
    if (entry == null || member.engine.containsKey(key)) {
      return fromMemory(key);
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
      member.congestion.report(
          member.encoder.aboutCache(
              "too many lookups and fills wait for Redis or for a thread, so further ones go"
                  + " without Redis."));
    }
    return room;
  }

  /**
   * Answers without Redis. A value that has come since the miss may be from a put that is not yet
   * queued, so that Redis still has the old one. It is stored already and needs no copy.
   */
  private Lookup fromMemory(Object key) {
    Object value = member.engine.peek(key);
    return value == null ? NOTHING : new Hit(value, Ttl.fromNow(Duration.ZERO));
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
      Ttl ttl = new Ttl(Duration.ofMillis((Long) answer.get(1)), began);
      Bodies.Decoded decoded = ttl.millisLeft() > 0 ? member.encoder.valueOf(stored) : null;
      if (decoded == null) {
        member.counters.misses.increment();
        return new Reservation(key, entry, Arrays.copyOf(stored, Session.HEADER));
      }
      member.counters.hits.increment();
      return new Hit(decoded.object(), ttl);
    }
  }

  private record Hit(@Nullable Object value, Ttl ttl) implements Lookup {
    @Override
    public boolean found() {
      return true;
    }

    @Override
    public Duration ttlLeft() {
      return ttl.left();
    }

    @Override
    public void fill(@Nullable Object value, Duration ttl) {}
  }

  /** A miss without a reservation. Its load is not shared, as a change could overtake it unseen. */
  private static class Absent implements Lookup {
    @Override
    public boolean found() {
      return false;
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
    public void fill(@Nullable Object value, Duration ttl) {}
  }

  /** A miss whose load is stored unless a change has replaced the header that the lookup saw. */
  private final class Reservation extends Absent {
    private final Object key;
    private final String entry;
    private final byte[] header;

    Reservation(Object key, String entry, byte[] header) {
      this.key = key;
      this.entry = entry;
      this.header = header;
    }

    @Override
    public void fill(@Nullable Object value, Duration ttl) {
      long millis = Ttl.fromNow(ttl).millisLeft();
      Session session = contact.session();
      byte[] body = session == null || millis == 0 ? null : member.encoder.valueBody(value);
      if (session == null || body == null || !hasRoomFor(REQUEST_BYTES + body.length)) {
        return;
      }
      int size = REQUEST_BYTES + body.length;
      CompletableFuture<Boolean> beaten = session.fill(member.name, entry, header, body, millis);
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
