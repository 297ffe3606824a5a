package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.cache.SharedTier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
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

  @Override
  public void discard(Object key, boolean known) {
    member.discard(key, known);
  }

  @Override
  public Lookup lookup(Object key) {
    return lookupAll(List.of(key), false).get(0);
  }

  @Override
  public Lookup lookupToRefresh(Object key) {
    return lookupAll(List.of(key), true).get(0);
  }

  @Override
  public List<Lookup> lookupAll(List<Object> keys, boolean toRefresh) {
    Request request = new Request(keys, toRefresh);
    Inquiry inquiry = request.send();
    try {
      inquiry.reply.get(timeoutNanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      inquiry.end();
    } catch (TimeoutException | ExecutionException e) {
      inquiry.giveUp(timeout);
    }
    return request.results(inquiry.reply.join());
  }

  @Override
  public CompletableFuture<Lookup> lookupAsync(Object key) {
    return lookupAllAsync(List.of(key)).thenApply(results -> results.get(0));
  }

  /** Unlike a blocking caller, this one holds no thread, so only the budget limits their number. */
  @Override
  public CompletableFuture<List<Lookup>> lookupAllAsync(List<Object> keys) {
    Request request = new Request(keys, false);
    long charge = (long) REQUEST_BYTES * request.entries.size();
    if (charge == 0 || !member.hasRoomFor(charge)) {
      return CompletableFuture.completedFuture(request.results(List.of()));
    }
    Inquiry inquiry = request.send();
    if (inquiry.reply.isDone()) {
      return CompletableFuture.completedFuture(request.results(inquiry.reply.join()));
    }
    try {
      Future<?> alarm =
          threads.timer.schedule(() -> inquiry.giveUp(timeout), timeoutNanos, NANOSECONDS);
      inquiry.reply.thenRun(() -> alarm.cancel(false));
    } catch (RejectedExecutionException closed) {
      inquiry.giveUp(timeout);
    }
    return resultsOnCallbackThread(request, inquiry, charge);
  }

  /** Charges for the request, and for its reply once that has come, until a thread takes it up. */
  private CompletableFuture<List<Lookup>> resultsOnCallbackThread(
      Request request, Inquiry inquiry, long charge) {
    member.requests.add(charge);
    return inquiry
        .reply
        .thenApply(
            reply -> {
              long size = reply.stream().mapToLong(found -> found.stored.length).sum();
              member.requests.add(size);
              return size;
            })
        .thenApplyAsync(
            size -> {
              member.requests.add(-(charge + size));
              return request.results(inquiry.reply.join());
            },
            callbacks);
  }

  /** One script takes all the locks that are free, so two batches never wait for each other. */
  @Override
  public List<@Nullable Bid> bidAll(List<Lookup> lookups, Duration hold, Duration wait) {
    List<@Nullable Bid> bids = new ArrayList<>();
    List<LoadLock> locks = new ArrayList<>();
    for (Lookup lookup : lookups) {
      LockBid bid = lookup instanceof RedisLookup answer ? answer.openBid(hold, wait) : null;
      bids.add(bid);
      if (bid != null) {
        locks.add(bid.lock());
      }
    }
    member.locks.ask(locks);
    return bids;
  }

  /** Some keys' lookups: sorts out those that are not for Redis, and makes sense of its reply. */
  private final class Request {
    /** What Redis is asked for. */
    final List<String> entries = new ArrayList<>();

    private final List<Object> keys;

    /** By key. Null stands for each that Redis is asked for. */
    private final List<@Nullable Lookup> known = new ArrayList<>();

    Request(List<Object> keys, boolean toRefresh) {
      this.keys = keys;
      for (Object key : keys) {
        known.add(!toRefresh && member.engine.containsKey(key) ? fromMemory(key) : addEntryOf(key));
      }
    }

    /**
     * Answers without Redis. A value that has come since the miss may be from a put that is not yet
     * queued, so that Redis still has the old one. It is stored already and needs no copy.
     */
    private Lookup fromMemory(Object key) {
      Object value = member.engine.peek(key);
      return value == null ? NOTHING : new InMemory(value);
    }

    /** Returns null if Redis can be asked for the key. */
    private @Nullable Lookup addEntryOf(Object key) {
      String entry = member.encoder.text(key);
      if (entry == null) {
        return NOTHING;
      } else if (member.announcer.isChanging(key)) {
        return unanswered();
      }
      entries.add(entry);
      return null;
    }

    Inquiry send() {
      return new Inquiry(entries, true, member, contact, progress);
    }

    List<Lookup> results(List<Inquiry.Found> reply) {
      List<Lookup> results = new ArrayList<>();
      Iterator<Inquiry.Found> answers = reply.iterator();
      for (int i = 0; i < keys.size(); i++) {
        Lookup result = known.get(i);
        results.add(
            result != null ? result : read(keys.get(i), answers.hasNext() ? answers.next() : null));
      }
      return results;
    }

    private Lookup read(Object key, Inquiry.@Nullable Found found) {
      if (found == null || found.stored.length == 0) {
        return unanswered();
      }
      Lookup lookup = new RedisLookup(key, found, member, contact, callbacks);
      (lookup.found() ? member.counters.hits : member.counters.misses).increment();
      return lookup;
    }

    private Lookup unanswered() {
      member.counters.unanswered.increment();
      return NOTHING;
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
}
