package dev.larder.spring.internal.redis;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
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
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;

/**
 * Our commands, over one link, from connecting to the first failure. Each session sends under a
 * name of its own, so a command of an ended one that arrives late counts as a stranger's.
 */
final class Session {
  static final int READ_COUNT = 500;

  /** The length of a generation and a stamp, with which each entry starts. */
  static final int HEADER = 32;

  private final Layout layout;
  private final byte[] from;
  private final Duration patience;
  private final Link link;
  private final CompletableFuture<?> closed;
  private final CompletableFuture<Throwable> end = new CompletableFuture<>();
  private final Set<Consumer<Throwable>> waiters = ConcurrentHashMap.newKeySet();
  private final AtomicLong tokens = new AtomicLong(new SecureRandom().nextLong());

  /** Connects. Calls that block then wait this long for Redis. */
  Session(Link.Source links, Layout layout, String from, Duration patience) {
    this.layout = layout;
    this.from = Bytes.of(from);
    this.patience = patience;
    this.link = links.open(end::complete);
    this.closed =
        end.thenCompose(
            cause -> {
              waiters.forEach(waiter -> waiter.accept(cause));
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

  /** Returns the end of the stream. See head.lua. */
  Head head(String known) throws IOException, InterruptedException {
    byte[][] keys = {layout.stream, layout.generations};
    byte[][] arguments = {from, Bytes.of(known)};
    List<Object> reply = await(() -> link.run(Script.HEAD, keys, arguments), Duration.ZERO);
    return new Head(Bytes.text((byte[]) reply.get(0)), reply.get(1).equals(1L));
  }

  /** Returns up to {@link #READ_COUNT} messages after the id, waiting this long for the first. */
  List<Message> read(String after, Duration wait) throws IOException, InterruptedException {
    return await(() -> link.read(layout.stream, after, READ_COUNT, wait), wait);
  }

  /** Makes and announces the changes, and returns the last message's id. See publish.lua. */
  String publish(String cache, String since, List<Change> changes)
      throws IOException, InterruptedException {
    List<byte[]> keys = new ArrayList<>(List.of(layout.stream, layout.generations));
    List<byte[]> arguments =
        new ArrayList<>(List.of(from, Bytes.of(cache), Bytes.of(since), token()));
    for (Change offered : changes) {
      long millis = offered.value == null ? 0 : offered.value.ttl.millisLeft();
      Change change = millis == 0 ? offered.withoutValue() : offered;
      keys.add(layout.entry(cache, change.entry));
      arguments.add(Bytes.of(change.op));
      arguments.add(Bytes.of(change.entry));
      arguments.add(change.key);
      arguments.add(change.value == null ? Bytes.NONE : Bytes.join(token(), change.value.body));
      arguments.add(Bytes.of(Long.toString(millis)));
    }
    Supplier<CompletableFuture<List<Object>>> command =
        () ->
            link.run(Script.PUBLISH, keys.toArray(byte[][]::new), arguments.toArray(byte[][]::new));
    return Bytes.text((byte[]) await(command, Duration.ZERO).get(0));
  }

  /** Returns the reply of lookup.lua. */
  CompletableFuture<List<Object>> lookup(String cache, String entry) {
    byte[][] keys = {layout.generations, layout.entry(cache, entry)};
    byte[][] arguments = {Bytes.of(cache), token()};
    return send(() -> link.run(Script.LOOKUP, keys, arguments));
  }

  /** Stores a loaded value, and tells whether another value was there first. See fill.lua. */
  CompletableFuture<Boolean> fill(
      String cache, String entry, byte[] header, byte[] body, long millis) {
    byte[][] keys = {layout.generations, layout.entry(cache, entry)};
    byte[][] arguments = {
      Bytes.of(cache), header, Bytes.join(token(), body), Bytes.of(Long.toString(millis))
    };
    return send(() -> link.run(Script.FILL, keys, arguments))
        .thenApply(reply -> reply.get(0).equals(1L));
  }

  private byte[] token() {
    return Bytes.of(HexFormat.of().toHexDigits(tokens.incrementAndGet()));
  }

  private static <T> CompletableFuture<T> send(Supplier<CompletableFuture<T>> command) {
    try {
      return command.get();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private <T> T await(Supplier<CompletableFuture<T>> command, Duration expected)
      throws IOException, InterruptedException {
    CompletableFuture<T> reply = send(command);
    Consumer<Throwable> waiter = reply::completeExceptionally;
    waiters.add(waiter);
    try {
      if (!isOpen()) {
        throw new IOException(end.join());
      }
      return reply.get(expected.plus(patience).toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException | CancellationException e) {
      throw new IOException(end(e));
    } catch (TimeoutException e) {
      throw new IOException(timedOut(patience));
    } finally {
      waiters.remove(waiter);
    }
  }

  /** Ends the session because Redis did not answer. */
  Throwable timedOut(Duration waited) {
    return end(new TimeoutException("No answer within " + waited.toMillis() + " ms"));
  }

  /** The newest message's id, and whether Redis had gone back in time. */
  record Head(String id, boolean rolledBack) {}
}
