package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Our commands, over one link, from connecting to the first failure. Each session sends under a
 * name of its own, so a late command of an ended session counts as another instance's.
 */
final class Session {
  static final int READ_COUNT = 500;

  /** The length of a generation and a stamp, with which each entry starts. */
  static final int HEADER = 32;

  /** What a script answers on a server that has lost a known message. See history.lua. */
  private static final List<Object> OUT_OF_STEP = List.of(-1L);

  private final KeyNames names;
  private final String from;
  private final Duration patience;
  private final Link link;
  private final CompletableFuture<?> closed;
  private final CompletableFuture<Throwable> end = new CompletableFuture<>();
  private final Set<CompletableFuture<?>> unanswered = ConcurrentHashMap.newKeySet();
  private final AtomicLong tokens = new AtomicLong(new SecureRandom().nextLong());

  /** Connects. Calls that block then wait this long for Redis. */
  Session(Link.Source links, KeyNames names, String from, Duration patience) {
    this.names = names;
    this.from = from;
    this.patience = patience;
    this.link = links.open(patience, end::complete);
    this.closed =
        end.thenCompose(
            cause -> {
              unanswered.forEach(reply -> reply.completeExceptionally(cause));
              return link.close();
            });
  }

  boolean isOpen() {
    return !end.isDone();
  }

  /** Ends the session, if nothing has yet, and returns what did. */
  Throwable end(Throwable cause) {
    end.complete(cause);
    return end.join();
  }

  /** Gives the connections of an ended session a moment to close, before their client does. */
  void awaitClosed() throws InterruptedException {
    try {
      closed.get(1, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LogFactory.getLog(Session.class).debug("A connection to Redis did not close cleanly", e);
    }
  }

  /** See heartbeat.lua. */
  Heartbeat heartbeat(Progress.Known known) throws IOException, InterruptedException {
    List<byte[]> keys = List.of(names.stream, names.generations, names.probe);
    List<byte[]> arguments = arguments(known, Bytes.of(from));
    List<Object> reply = await(run(Script.HEARTBEAT, keys, arguments), Duration.ZERO);
    return new Heartbeat(
        new Position(text(reply, 0), text(reply, 1)),
        (Long) reply.get(2),
        flag(reply, 3),
        flag(reply, 4),
        flag(reply, 5));
  }

  /** Returns up to this many messages after the id, waiting at most this long for the first. */
  List<Message> read(String after, int count, Duration wait)
      throws IOException, InterruptedException {
    return await(send(() -> link.read(names.stream, after, count, wait)), wait);
  }

  /** Makes and announces the changes. See publish.lua. */
  Receipt publish(Progress.Known known, String cache, List<QueuedChange> changes)
      throws IOException, InterruptedException {
    List<byte[]> keys = new ArrayList<>(List.of(names.stream, names.generations, names.probe));
    List<byte[]> arguments = arguments(known, Bytes.of(from), Bytes.of(cache), token());
    for (QueuedChange offered : changes) {
      long millis = offered.value == null ? 0 : offered.value.ttl.millisLeft();
      QueuedChange change = millis == 0 ? offered.withoutValue() : offered;
      keys.add(names.entry(cache, change.entry));
      arguments.add(Bytes.of(change.op));
      arguments.add(Bytes.of(change.entry));
      arguments.add(change.key);
      arguments.add(change.value == null ? Bytes.NONE : Bytes.join(token(), change.value.body));
      arguments.add(Bytes.of(millis));
    }
    return receipt(run(Script.PUBLISH, keys, arguments));
  }

  /** Makes and announces the evictions. See evict-tags.lua. */
  Receipt evictTags(Progress.Known known, List<TagEviction> evictions)
      throws IOException, InterruptedException {
    List<byte[]> keys =
        List.of(names.stream, names.generations, names.probe, names.recentEvictions);
    List<byte[]> arguments = arguments(known, Bytes.of(from), token());
    for (TagEviction eviction : evictions) {
      arguments.add(Bytes.of(String.join(" ", eviction.caches())));
      arguments.add(Bytes.of(TagText.of(eviction.tags())));
    }
    return receipt(run(Script.EVICT_TAGS, keys, arguments));
  }

  private Receipt receipt(CompletableFuture<List<Object>> answer)
      throws IOException, InterruptedException {
    List<Object> reply = await(answer, Duration.ZERO);
    return new Receipt(
        new Position(text(reply, 0), from), flag(reply, 1), reply.size() > 2 && flag(reply, 2));
  }

  /** Returns the reply of lookup.lua. */
  CompletableFuture<List<Object>> lookup(
      Progress.Known known,
      String cache,
      String tagScheme,
      List<String> entries,
      boolean reserves) {
    List<byte[]> keys = new ArrayList<>(List.of(names.stream, names.generations));
    entries.forEach(entry -> keys.add(names.entry(cache, entry)));
    byte[] token = reserves ? token() : Bytes.NONE;
    return run(Script.LOOKUP, keys, arguments(known, Bytes.of(cache), token, Bytes.of(tagScheme)));
  }

  /** Stores loaded values, and returns the reply of fill.lua. */
  CompletableFuture<List<Object>> fill(String cache, List<FillQueue.Offer> offers) {
    List<byte[]> keys = new ArrayList<>(List.of(names.recentEvictions, names.generations));
    List<byte[]> arguments = new ArrayList<>(List.of(Bytes.of(cache)));
    for (FillQueue.Offer offer : offers) {
      keys.add(names.entry(cache, offer.place.entry));
      keys.add(names.lock(cache, offer.place.entry));
      arguments.add(offer.place.header);
      arguments.add(Bytes.of(offer.place.evictions));
      arguments.add(Bytes.join(token(), offer.body));
      arguments.add(Bytes.of(Math.max(1, offer.ttl.millisLeft())));
      arguments.add(offer.lock == null ? Bytes.NONE : offer.lock.own);
    }
    return run(Script.FILL, keys, arguments);
  }

  /** Takes or renews the locks, or gives them back, and returns what each holds. See lock.lua. */
  CompletableFuture<List<Object>> lock(String cache, List<LoadLock> locks, boolean release) {
    List<byte[]> keys = new ArrayList<>(List.of(names.stream, names.generations));
    List<byte[]> arguments = new ArrayList<>(List.of(Bytes.of(cache)));
    for (LoadLock lock : locks) {
      String ask = lock.wasTaken() ? "renew" : "take";
      keys.add(names.entry(cache, lock.entry));
      keys.add(names.lock(cache, lock.entry));
      arguments.add(Bytes.of(release ? "release" : ask));
      arguments.add(lock.own);
      arguments.add(Bytes.of(lock.lifeMillis()));
    }
    return run(Script.LOCK, keys, arguments);
  }

  /** Returns 16 hex digits that no other command has used. */
  byte[] token() {
    return Bytes.of(HexFormat.of().toHexDigits(tokens.incrementAndGet()));
  }

  /** Starts the arguments of a script that relies on the stream. See history.lua. */
  private static List<byte[]> arguments(Progress.Known known, byte[]... next) {
    List<byte[]> all = new ArrayList<>(List.of(known.read().argument(), known.sent().argument()));
    Collections.addAll(all, next);
    return all;
  }

  private CompletableFuture<List<Object>> run(
      Script script, List<byte[]> keys, List<byte[]> arguments) {
    return send(
        () ->
            link.run(script, keys.toArray(byte[][]::new), arguments.toArray(byte[][]::new))
                .thenApply(Session::inStep));
  }

  /** Returns the command's reply. A failure ends the session, and that fails every open reply. */
  // The stage hands both outcomes on, and the set goes by identity.
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"})
  private <T> CompletableFuture<T> send(Supplier<CompletableFuture<T>> command) {
    CompletableFuture<T> reply = new CompletableFuture<>();
    unanswered.add(reply);
    BiConsumer<@Nullable T, @Nullable Throwable> finish =
        (answer, failure) -> {
          unanswered.remove(reply);
          if (failure == null) {
            reply.complete(answer);
          } else {
            reply.completeExceptionally(end(failure));
          }
        };
    try {
      if (isOpen()) {
        command.get().whenComplete(finish);
      } else {
        finish.accept(null, end.join());
      }
    } catch (RuntimeException e) {
      finish.accept(null, e);
    }
    return reply;
  }

  private <T> T await(CompletableFuture<T> reply, Duration expected)
      throws IOException, InterruptedException {
    try {
      return reply.get(expected.plus(patience).toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException | CancellationException e) {
      throw new IOException(end(e));
    } catch (TimeoutException e) {
      throw new IOException(timedOut(patience));
    }
  }

  private static List<Object> inStep(List<Object> reply) {
    if (reply.equals(OUT_OF_STEP)) {
      throw new OutOfStepException();
    }
    return reply;
  }

  private static String text(List<Object> reply, int index) {
    return Bytes.text((byte[]) reply.get(index));
  }

  private static boolean flag(List<Object> reply, int index) {
    return reply.get(index).equals(1L);
  }

  /** Ends the session because Redis did not answer. */
  Throwable timedOut(Duration waited) {
    return end(new TimeoutException("No answer within " + waited.toMillis() + " ms"));
  }

  /**
   * What a server that takes writes says of itself.
   *
   * @param head the newest message
   * @param streamBytes about how much memory the stream takes
   * @param rolledBack whether it had lost a known message, and has been reset for that
   * @param full whether it is out of memory
   * @param expiryRefused whether the user lacks the right to give the stream a TTL
   */
  record Heartbeat(
      Position head, long streamBytes, boolean rolledBack, boolean full, boolean expiryRefused) {}

  /**
   * What became of a batch.
   *
   * @param last its last message
   * @param full whether its puts became evictions for lack of memory
   * @param listingRefused whether it ended every entry, as the user may not list the caches
   */
  record Receipt(Position last, boolean full, boolean listingRefused) {}
}
